(** * Proofs of the paper's results in General.v *)

From CTWM Require Export Solutions.

(** ** Differential equations *)

Theorem lemma_3_repaired_holds : lemma_3_repaired.
Proof.
  intros n D f chi y [p returns] (solves & inside & stable & limits).
  assert (limit : tends_to y p).
  { intros e positive.
    destruct (captured f D p e) as (d & small & holds); [now apply stable, limits|easy|].
    destruct (returns d 0 small) as (s & ? & ?). exists s. now apply holds. }
  exists p. repeat split; [auto|assumption|now apply omega_limit_of_convergent|now intros ->].
Qed.

Theorem lemma_4_repaired_holds : lemma_4_repaired.
Proof.
  intros n F C lipschitz closed convex.
  destruct (lipschitz_constant F lipschitz) as (L & positive & bound). split.
  - intros invariant x v [inside%closed _].
    destruct (solution_exists F x lipschitz) as (y & solves & <-).
    apply (invariant_points_inward F L); auto.
  - now apply (inward_is_invariant F L).
Qed.

Theorem proposition_5_holds : proposition_5.
Proof.
  intros n F X [L bound] closed convex maps_into. apply lemma_4_repaired_holds; try assumption.
  - exists (L + 1). intros x p.
    eapply Rle_trans; [apply (triangle _ (fun i => F p i - x i))|].
    rewrite Rmult_plus_distr_r, Rmult_1_l.
    apply Rplus_le_compat; [eapply Rle_trans, bound|]; right; unfold distance; f_equal; termwise.
  - intros x v [inside%closed _] normal.
    eapply Rle_trans, (normal (F x)); [right; termwise|auto].
Qed.

Theorem lemma_6_holds : lemma_6.
Proof.
  intros n f G B x (L & _ & bound)%lipschitz_constant _ _ _ open _ outside
    (z & T & solves_z & <- & positive & trapped) invariant y solves _ returns.
  destruct (open _ trapped) as (e & small & ball).
  destruct (depends_continuously f L bound z T e) as (d & ? & follows); [easy|lra|easy|].
  destruct (returns d 0) as (s & nonneg & near); [assumption|].
  assert (inside : B (y (s + T))).
  { apply ball, (follows (fun t => y (s + t))); [now apply solution_later|now rewrite Rplus_0_r]. }
  destruct (outside_closure _ _ outside) as (a & ? & apart).
  destruct (returns (a / 2) (s + T)) as (t & later & back); [lra|].
  assert (kept : closure B (y (s + T + (t - (s + T))))).
  { apply (invariant (fun t => y (s + T + t))); [apply solution_later; [easy|lra]| |lra].
    rewrite Rplus_0_r. now apply in_closure. }
  rewrite Rplus_minus in kept. destruct (kept (a / 2)) as (p & Bp & close); [lra|].
  apply (apart p); [|assumption]. rewrite distance_sym in close.
  pose proof (triangle p (y t) (z 0)). lra.
Qed.

Lemma continuous_is_measurable n (f : point n -> point n) : is_continuous f -> is_measurable f.
Proof.
  intros continuous S borel. induction borel as [S open| |A].
  - apply borel_open. intros x (e & positive & ball)%open.
    destruct (continuous x e positive) as (d & ? & ?). eauto.
  - now apply borel_complement.
  - now apply (borel_union (fun k x => A k (f x))).
Qed.

Theorem proposition_13_holds : proposition_13.
Proof.
  intros n f limit lipschitz converges stable.
  enough (is_continuous limit) by auto using continuous_is_measurable.
  destruct (lipschitz_constant f lipschitz) as (L & positive_L & bound). intros x e positive.
  destruct (solution_exists f x lipschitz) as (y & solves & <-).
  destruct (captured f everywhere (limit (y 0)) (e / 2)) as (a & ? & holds); [|lra|].
  { apply stable, (limit_is_equilibrium f L positive_L bound y); auto. }
  destruct (converges y solves (a / 2)) as [T near]; [lra|]. set (s := Rmax T 0).
  destruct (depends_continuously f L bound y s (a / 2)) as (d & ? & follows);
    [easy|apply Rmax_r|lra|].
  exists d. split; [assumption|]. intros p close.
  destruct (solution_exists f p lipschitz) as (z & solves_z & <-).
  destruct (converges z solves_z (e / 2)) as [S arrived]; [lra|].
  specialize (arrived (Rmax S s) (Rmax_l _ _)). rewrite distance_sym in arrived.
  assert (distance (z (Rmax S s)) (limit (y 0)) < e / 2).
  { apply (holds z s); [easy|easy|apply Rmax_r| |apply Rmax_r].
    pose proof (follows z solves_z close). pose proof (near s (Rmax_l _ _)).
    pose proof (triangle (z s) (y s) (limit (y 0))). lra. }
  pose proof (triangle (limit (z 0)) (z (Rmax S s)) (limit (y 0))). lra.
Qed.

(** ** The counterexamples, on the line *)

Lemma distance_on_line (x p : point 1) : distance x p = Rabs (x Fin.F1 - p Fin.F1).
Proof. unfold distance, dot. simpl. rewrite Rplus_0_r. apply sqrt_Rsqr_abs. Qed.

Lemma solution_on_line (f g : R -> R) : (forall t, has_slope g t (f (g t))) ->
  is_solution (fun (x : point 1) _ => f (x Fin.F1)) (fun t _ => g t).
Proof. intros slope i. split; [eapply slope_continuous|intros]; apply slope. Qed.

(** Under x' = |x - 1| - 1, the origin is stable, and 2 + exp t has no limit point at all. *)
Theorem lemma_3_fails : ~ lemma_3.
Proof.
  intro lemma. set (f (x : point 1) (_ : Fin.t 1) := Rabs (x Fin.F1 - 1) - 1).
  set (y t (_ : Fin.t 1) := 2 + exp t).
  assert (escapes : forall p, ~ omega_limit y p).
  { intros p returns. destruct (returns 1 (p Fin.F1)) as (t & late & near); [lra|].
    rewrite distance_on_line in near. pose proof (exp_ineq1_le t). unfold y in near.
    split_Rabs; lra. }
  destruct (lemma 1%nat everywhere f (eq (fun _ => 0)) y) as (p & _ & _ & limits);
    [|now apply (escapes p), limits].
  split; [|split; [easy|split; [intros p <-; repeat split|now intros p ?%escapes]]].
  - apply (solution_on_line (fun a => Rabs (a - 1) - 1)). intro t. pose proof (exp_pos t).
    rewrite Rabs_pos_eq by lra. differentiate. ring.
  - intro. unfold f. split_Rabs; lra.
  - intros e positive. set (d := Rmin 1 (e / 2)).
    assert (0 < d <= 1 /\ d < e) by (unfold d, Rmin; destruct Rle_dec; lra).
    exists d. split; [lra|]. intros z solves _ near t nonneg.
    rewrite distance_on_line, Rminus_0_r in *.
    enough (- d <= z t Fin.F1 <= d) by (split_Rabs; lra).
    enough (invariant : positively_invariant f (fun x => - d <= x Fin.F1 <= d))
      by (apply invariant; auto; split_Rabs; lra).
    apply lemma_4_repaired_holds.
    + exists 1. intros x p. rewrite !distance_on_line. unfold f. clear. split_Rabs; lra.
    + intros x limit. split; apply le_epsilon; intros a (p & ? & close)%limit;
        rewrite distance_on_line in close; apply Rabs_def2 in close; lra.
    + intros x p s ? ? ?. nra.
    + intros x v [limit _] normal. specialize (normal (fun _ => 0) ltac:(lra)).
      destruct (Rle_or_lt (x Fin.F1) 1).
      * unfold dot, from_to, f in *. simpl in *. rewrite Rabs_left1; lra.
      * destruct (limit (x Fin.F1 - 1)) as (p & ? & close); [lra|].
        rewrite distance_on_line in close. apply Rabs_def2 in close. lra.
Qed.

(** The set |x| >= 1 has no exterior normal but 0, and t - 1 leaves it. *)
Theorem lemma_4_fails : ~ lemma_4.
Proof.
  intro lemma. set (C (x : point 1) := 1 <= Rabs (x Fin.F1)).
  assert (invariant : positively_invariant (fun _ _ => 1) C).
  { apply lemma.
    - exists 0. intros. rewrite distance_refl. lra.
    - intros x limit. apply le_epsilon. intros e (p & far & close)%limit.
      rewrite distance_on_line in close. unfold C in far. split_Rabs; lra.
    - intros x v _ normal. specialize (normal (fun _ => Rabs (x Fin.F1) + 1)).
      unfold C, dot, from_to in *. simpl in *. split_Rabs; nra. }
  assert (inside : C (fun _ => 1 - 1)); [|unfold C in inside; split_Rabs; lra].
  apply (invariant (fun t _ => t - 1)); [|unfold C; split_Rabs; lra|lra].
  apply (solution_on_line (fun _ => 1) (fun t => t - 1)). intro. differentiate. ring.
Qed.

(** ** Best responses *)

Section Costs.
Context {n : nat} (w : point n) (nonneg : forall j, 0 <= w j) (stochastic : total w = 1).

Lemma cheapest_square x z : is_cheapest (cost 2 w x) z <-> z = dot w x.
Proof.
  assert (expanded :
    forall a, cost 2 w x a = a * a * total w - 2 * a * dot w x + dot w (fun j => x j * x j)).
  { intro a. unfold cost. gather. apply total_ext. intro. rewrite pow2_abs. ring. }
  unfold is_cheapest. setoid_rewrite expanded. rewrite stochastic. split.
  - intro least. specialize (least (dot w x)). nra.
  - intros -> a. pose proof (Rle_0_sqr (a - dot w x)). unfold Rsqr in *. lra.
Qed.

Definition weight_above (x : point n) z := total (fun j => if Rlt_dec z (x j) then w j else 0).

Lemma gap_above m (x : point m) z : exists h, 0 < h /\ forall j, z < x j -> z + h <= x j.
Proof.
  induction m as [|m IH]; [exists 1; split; [lra|intro j; inversion j]|].
  destruct (IH (fun j => x (Fin.FS j))) as (h & positive & clear_of).
  exists (if Rlt_dec z (x Fin.F1) then Rmin h (x Fin.F1 - z) else h).
  split; [|intro j; apply (Fin.caseS' j); [|intros k ?%clear_of]];
    unfold Rmin; destruct Rlt_dec; try destruct Rle_dec; lra.
Qed.

(** Going up by h adds at least h (1 - 2 weight above) to the cost, and just that for a small h. *)
Lemma no_gain_above x z :
  (forall h, 0 <= h -> cost 1 w x z <= cost 1 w x (z + h)) <-> weight_above x z <= 1 / 2.
Proof.
  split.
  - intro least. destruct (gap_above n x z) as (h & positive & clear_of).
    assert (cost 1 w x (z + h) = cost 1 w x z + h * (total w - 2 * weight_above x z)).
    { unfold cost, weight_above. gather. apply total_ext. intro j. specialize (clear_of j).
      destruct Rlt_dec; [rewrite !Rabs_left1 by lra|rewrite !Rabs_pos_eq by lra]; ring. }
    specialize (least h ltac:(lra)). nra.
  - intros light h ?.
    assert (cost 1 w x z + h * (total w - 2 * weight_above x z) <= cost 1 w x (z + h)); [|nra].
    unfold cost, weight_above. gather. apply total_le. intro j. specialize (nonneg j).
    destruct Rlt_dec; split_Rabs; nra.
Qed.

Lemma cheapest_absolute x z : is_cheapest (cost 1 w x) z <-> is_balanced w x z.
Proof.
  assert (mirror : forall a b, b = - a -> cost 1 w (fun j => - x j) b = cost 1 w x a).
  { intros a b ->. apply total_ext. intro j. rewrite <- Rabs_Ropp. do 3 f_equal. ring. }
  unfold is_balanced. fold (weight_above x z).
  replace (total _) with (weight_above (fun j => - x j) (- z))
    by (apply total_ext; intro; do 2 destruct Rlt_dec; lra).
  rewrite <- !no_gain_above, (mirror z) by reflexivity. split.
  - intro least. split; intros h _; [rewrite (mirror (z - h)) by ring|]; apply least.
  - intros [down up] a. destruct (Rle_or_lt z a).
    + replace a with (z + (a - z)) by ring. apply up. lra.
    + rewrite <- (mirror a (- z + (z - a))) by ring. apply down. lra.
Qed.

End Costs.

Theorem best_responses_holds : best_responses.
Proof. intros n w x z ? ?. split; [now apply cheapest_square|now apply cheapest_absolute]. Qed.
