(** * The kernel's rules of analysis. Rules.v says how they are tied to the Python. *)

From CTWM Require Export Flow Limits.

(** The kernel reads a curve's slope off the equation. This confirms it. *)
Ltac by_differentiation :=
  intros; cbv beta; unfold decayed, blend; eapply slope_eq; [
    differentiate_with ltac:(idtac; lazymatch goal with
    | |- has_slope (fun s => flow ?W ?f ?r ?x ?γ ?u (@?time s) ?i) _ _ =>
        apply (flow_slope_at W f r x γ u time)
    end)
  | unfold velocity, heard, blend; cbv beta;
    repeat (field || (unfold ite; match goal with
    | |- context [excluded_middle_informative ?P] => destruct (excluded_middle_informative P)
    end))].

Section Curves.
  Context {V : population} (g g' : R -> V -> R).
  Let is_slope := forall t j, has_slope (fun s => g s j) t (g' t j).

  Theorem rule_maximum_principle (C : V -> Prop) b s t : is_slope ->
    s <= t /\ (forall j, C j -> g s j <= b) /\ ~ (forall j, C j -> g t j <= b) ->
    exists r, s <= r /\ r <= t /\
      exists j, C j /\ (forall k, C k -> g r k <= g r j) /\ b < g r j /\ 0 < g' r j.
  Proof.
    intros Slope (Before & Start & [late [? ?%Rnot_le_lt]%imply_to_and]%not_all_ex_not).
    destruct (leader_rises g g' C b s t) as (r & j & ? & ?); eauto using finite_nodes.
    exists r; repeat split; [lra .. | eauto].
  Qed.

  Lemma stays_negative f s a : has_slope f s a -> f s < 0 \/ f s <= 0 /\ a < 0 ->
    exists δ, 0 < δ /\ forall h, Rabs h < δ -> 0 < h -> f (s + h) < 0.
  Proof.
    intros Slope [Below | [Level Falling]].
    - apply slope_continuous in Slope.
      destruct (proj1 (continuity_iff _ _) Slope (- f s / 2)) as (δ & ? & Near); [lra |].
      exists δ; split; [assumption |]; intros h Close%Near%Rabs_le_iff _; lra.
    - destruct (Slope (- a)) as [δ Near]; [lra |]; exists δ; split; [apply cond_pos |].
      intros h Small Later; destruct (Rabs_def2 _ _ (Near h ltac:(lra) Small)) as [Quotient _].
      assert ((f (s + h) - f s) / h * h = f (s + h) - f s) by (field; lra); nra.
  Qed.

  Theorem rule_short_time s : is_slope ->
    exists T, s <= T /\ s < T /\ forall t, s <= t -> s < t /\ t <= T ->
      forall j, g s j < 0 \/ g s j <= 0 /\ g' s j < 0 -> g t j < 0.
  Proof.
    intro Slope; set (sinks := fun j => g s j < 0 \/ g s j <= 0 /\ g' s j < 0).
    destruct (all_near (fun j h => sinks j -> 0 < h -> g (s + h) j < 0) (finite_nodes V))
      as (δ & ? & Near).
    - intro j; destruct (classic (sinks j)) as [Sinks | ?]; [| exists 1; split; [lra | tauto]].
      destruct (stays_negative _ s _ (Slope s j) Sinks) as (δ & ? & ?); eauto.
    - exists (s + δ / 2); repeat split; [lra .. |]; intros t _ Soon j Sinks.
      rewrite <- (Rplus_minus s t); apply Near; [cases; lra | assumption | lra].
  Qed.

  Theorem rule_integrating_factor i b t : is_slope ->
    0 < t /\ (forall r, 0 <= r -> g' r i + g r i <= b) /\ g 0 i <= b /\ b <= g t i ->
    g 0 i = b /\ g' 0 i = 0 /\ g' t i = 0.
  Proof.
    intros Slope (Later & Held & Start & Reached); unfold is_slope in Slope.
    assert (Falls : forall r s, 0 <= r <= s -> exp s * (g s i - b) <= exp r * (g r i - b)).
    { intros r s Order; apply (never_rises (fun r => exp r * (g r i - b))
        (fun r => exp r * (g' r i + g r i - b))); [lra | intros; differentiate; ring |].
      intros q ?; generalize (Held q ltac:(lra)), (exp_pos q); nra. }
    assert (Rests : forall r, 0 <= r <= t -> g r i = b).
    { intros r Between; pose proof (Falls 0 r ltac:(lra)); pose proof (Falls r t Between).
      generalize (exp_pos 0), (exp_pos r), (exp_pos t); intros.
      assert (exp r * (g r i - b) = 0) by nra; nra. }
    repeat split; [apply Rests; lra | ..];
      eapply (slope_when_flat (fun r => g r i) b 0 t _ _ Later Rests), Slope; lra.
  Qed.

  Theorem rule_fluctuation floor roof T ε i : is_slope ->
    let z j := ceiling (fun t => g t j) floor in
    0 < ε /\ (forall t, T <= t -> forall j, g t j <= roof) /\ floor < z i ->
    exists t, T <= t /\ (forall j, g t j <= z j + ε) /\ z i - ε <= g t i /\ - ε <= g' t i.
  Proof.
    intros Slope z (Pos & Bounded & High).
    assert (Z : forall j, is_limsup (fun t => maximum (g t j) floor) (z j))
      by (intro; apply (ceiling_spec _ floor roof T); auto).
    clearbody z; destruct (below_both (ε / 2) (z i - floor)) as (δ & Pos_δ & ? & ?); [lra .. |].
    destruct (all_eventually (fun j t => g t j <= z j + δ) (finite_nodes V)) as [S Under].
    { intro j; destruct (Z j δ Pos_δ) as [[S Under] _]; exists S; intros t Late.
      generalize (Under t Late); unfold maximum; cases; lra. }
    destruct (above_both S T) as (U & ? & ?).
    destruct (returns_level (fun t => g t i) (fun t => g' t i) (z i) δ ε U) as (t & ? & ? & ?).
    - intro; apply Slope.
    - assumption.
    - lra.
    - intros; apply Under; lra.
    - destruct (proj2 (Z i δ Pos_δ) (U + 1)) as (t & ? & Near).
      exists t; revert Near; unfold maximum; cases; lra.
    - exists t; repeat split; try lra; intro j; generalize (Under t ltac:(lra) j); lra.
  Qed.

  Let z j := limsup (fun t => g t j).
  Let bounded (a b : V -> R) T :=
    forall t, T <= t -> (forall j, a j <= g t j) /\ (forall j, g t j <= b j).

  Lemma bounded_entry a b T j : bounded a b T -> forall t, T <= t -> a j <= g t j <= b j.
  Proof. intros Bounded t [? ?]%Bounded; auto. Qed.

  Theorem rule_tail_bounds a b T (c : V -> R) : bounded a b T ->
    forall i, a i <= z i /\ z i <= b i /\ ceiling (fun t => g t i) (c i) = maximum (z i) (c i).
  Proof.
    intros Bounded i; pose proof (bounded_entry a b T i Bounded) as Between.
    destruct (limsup_between _ _ _ _ Between); repeat split; [assumption .. |].
    apply ceiling_is, (limsup_spec _ _ _ _ Between).
  Qed.

  Theorem rule_late_time a b since ε i : 0 < ε /\ bounded a b 0 ->
    exists T, since <= T /\ z i - ε <= g T i /\ forall t, T <= t -> forall j, g t j <= z j + ε.
  Proof.
    intros [Pos Bounded].
    pose proof (fun j => limsup_spec _ _ _ _ (bounded_entry a b 0 j Bounded) ε Pos) as Z.
    destruct (all_eventually (fun j t => g t j <= z j + ε) (finite_nodes V)) as [S Under];
      [apply Z |].
    destruct (above_both S since) as (U & ? & ?), (proj2 (Z i) U) as (T & ? & ?).
    exists T; repeat split; [lra | assumption | intros; apply Under; lra].
  Qed.
End Curves.

Section Trajectories.
  Context {V : population} (W : network V).

  Theorem rule_initial_value f r x γ u : forall j, flow W f r x γ u 0 j = x j.
  Proof. now rewrite flow_start. Qed.

  (** The rule asks that the field be Lipschitz. Here that is a theorem. *)
  Theorem rule_picard_lindelof x {Lipschitz : Prop} : Lipschitz -> well_posed W x.
  Proof. intro; apply free_well_posed. Qed.

  Lemma later_limit_point x z s :
    0 <= s -> is_limit_point (free W x) z -> is_limit_point (free W x) (free W z s).
  Proof.
    intros Later Near ε T Pos.
    destruct (Near ε T Pos) as (t & ? & Close); exists (t + s); split; [lra |]; intro j.
    rewrite <- flow_restart by assumption; now apply free_nonexpansive.
  Qed.

  Theorem rule_limit_point x roof delay ε T :
    let z := choose (fun _ => 0) (fun z => forall ε, 0 < ε -> forall s, 0 <= s ->
      exists t, s <= t /\ forall j, absolute (free W x t j - z j) <= ε) in
    0 < ε /\ 0 <= delay /\ (forall t, 0 <= t -> forall j, absolute (free W x t j) <= roof) ->
    exists t, T <= t /\ forall j, absolute (free W x t j - free W z delay j) <= ε.
  Proof.
    rewrite absolute_is_Rabs; intros z (Pos & Later & Bounded).
    apply later_limit_point; [assumption | | assumption]; intros δ S Pos_δ.
    destruct (above_both S 0) as (U & ? & Started).
    enough (exists t, U <= t /\ forall j, Rabs (free W x t j - z j) <= δ) as (t & ? & ?)
      by (exists t; split; [lra | assumption]).
    clear - Pos_δ Started Bounded; revert δ Pos_δ U Started; unfold z; apply choose_spec.
    destruct (limit_point_exists (free W x) roof (finite_nodes V)) as [point Near]; [auto |].
    exists point; auto.
  Qed.
End Trajectories.

Ltac by_initial_value := apply rule_initial_value.
