(** * The trajectories of the model exist, and are unique *)

From CTWM Require Export Median Ode.

Section Flow.
  Context {V : population} (W : network V) (f : form) (r : rule).

  Lemma velocity_lipschitz γ u : exists L, 0 < L /\ lipschitz (velocity W f r γ u) L.
  Proof.
    destruct (finite_bound (fun j => 1 - γ j) (finite_nodes V)) as (b & ? & Bound).
    exists (2 * b + 1); split; [lra |]; intros p q d Near i.
    assert (Shared : forall a, Rabs a <= d -> Rabs ((1 - γ i) * a) <= b * d)
      by (intros; rewrite Rabs_mult; apply Rmult_le_compat; auto using Rabs_pos).
    generalize (Shared _ (heard_nonexpansive W r p q d i Near)), (Shared _ (Near i)), (Near i).
    rewrite !Rabs_le_iff; destruct f; unfold velocity, blend; lra.
  Qed.

  Theorem flow_solves x γ u : solves (velocity W f r γ u) x (flow W f r x γ u).
  Proof.
    unfold flow; apply choose_spec; destruct (velocity_lipschitz γ u) as (L & ? & ?).
    apply (existence _ L); auto using finite_nodes.
  Qed.

  Lemma flow_start x γ u : flow W f r x γ u 0 = x.
  Proof. apply flow_solves. Qed.

  Lemma flow_slope x γ u t i :
    has_slope (fun s => flow W f r x γ u s i) t (velocity W f r γ u (flow W f r x γ u t) i).
  Proof. apply flow_solves. Qed.

  Theorem flow_unique x γ u y t :
    solves_forward (velocity W f r γ u) x y -> 0 <= t -> flow W f r x γ u t = y t.
  Proof.
    destruct (velocity_lipschitz γ u) as (L & ? & ?); intro Solves.
    apply (uniqueness (velocity W f r γ u) L) with (x := x);
      auto using finite_nodes, solves_is_forward, flow_solves.
  Qed.

  Lemma flow_slope_at x γ u g t b i : has_slope g t b ->
    has_slope (fun s => flow W f r x γ u (g s) i) t
      (velocity W f r γ u (flow W f r x γ u (g t)) i * b).
  Proof. apply (slope_chain (fun s => flow W f r x γ u s i)), flow_slope. Qed.

  (** The future depends on the present alone. *)
  Theorem flow_restart x γ u s t :
    0 <= t -> flow W f r (flow W f r x γ u s) γ u t = flow W f r x γ u (s + t).
  Proof.
    apply (flow_unique _ γ u (fun t => flow W f r x γ u (s + t))), solves_is_forward.
    split; [now rewrite Rplus_0_r |]; intros t' i.
    eapply slope_eq; [apply flow_slope_at with (b := 1); differentiate |]; lra.
  Qed.
End Flow.

(** ** The free model *)

Section Free.
  Context {V : population} (W : network V).

  Lemma free_velocity :
    velocity W repaired median (fun _ => 0) (fun _ => 0) = fun z i => med W z i - z i.
  Proof. extensionality z; extensionality i; unfold velocity, blend, heard; lra. Qed.

  Lemma free_slope x t i :
    has_slope (fun s => free W x s i) t (med W (free W x t) i - free W x t i).
  Proof. eapply slope_eq; [apply flow_slope | now rewrite free_velocity]. Qed.

  Theorem free_well_posed x : well_posed W x.
  Proof.
    unfold well_posed; rewrite <- free_velocity; exists (free W x); split.
    - apply solves_is_forward, flow_solves.
    - intros; symmetry; now apply flow_unique.
  Qed.

  Theorem free_monotone x y c t i :
    0 <= t -> (forall j, x j <= y j + c) -> free W x t i <= free W y t i + c.
  Proof.
    intros Later Below; enough (free W x t i - free W y t i <= c) by lra.
    eapply (stays_below (fun s j => free W x s j - free W y s j) _ (fun _ => True) c 0 t);
      auto using finite_nodes.
    - intros; apply slope_sub; apply free_slope.
    - intros j _; rewrite !flow_start; specialize (Below j); lra.
    - intros s j _ _ Leads _.
      enough (med W (free W x s) j <= med W (free W y s) j + (free W x s j - free W y s j))
        by (cbv beta; lra).
      apply med_monotone; intro k; specialize (Leads k I); lra.
  Qed.

  Theorem free_nonexpansive x y d t i :
    0 <= t -> (forall j, Rabs (x j - y j) <= d) -> Rabs (free W x t i - free W y t i) <= d.
  Proof.
    intros Later Near; apply Rabs_le_iff.
    enough (free W x t i <= free W y t i + d /\ free W y t i <= free W x t i + d) by lra.
    split; apply free_monotone; auto; intro j; generalize (Near j); rewrite Rabs_le_iff; lra.
  Qed.

  Lemma free_consensus c t : 0 <= t -> free W (fun _ => c) t = fun _ => c.
  Proof.
    apply (flow_unique W _ _ _ _ _ (fun _ _ => c)), solves_is_forward; split; [reflexivity |].
    intros s i; rewrite free_velocity; destruct (med_held W (fun _ => c) i) as [_ <-].
    differentiate; lra.
  Qed.

  Theorem free_bounded x : exists b, forall t i, 0 <= t -> Rabs (free W x t i) <= b.
  Proof.
    destruct (finite_bound x (finite_nodes V)) as (b & _ & Bound); exists b; intros t i Later.
    assert (Between : forall j, x j <= 0 + b /\ 0 <= x j + b)
      by (intro j; generalize (Bound j); rewrite Rabs_le_iff; lra).
    generalize (free_monotone x (fun _ => 0) b t i Later (fun j => proj1 (Between j))).
    generalize (free_monotone (fun _ => 0) x b t i Later (fun j => proj2 (Between j))).
    rewrite free_consensus, Rabs_le_iff by assumption; lra.
  Qed.
End Free.
