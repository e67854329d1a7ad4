(** * Proofs of the steps of analysis in General.v *)

From CTWM Require Export Limits Null Solutions.

Theorem picard_lindelof_holds : picard_lindelof.
Proof.
  intros n f x lipschitz. destruct (solution_exists f x lipschitz) as (y & solves & start).
  destruct (lipschitz_constant f lipschitz) as (L & _ & bound).
  exists y. do 2 (split; [assumption|]). intros z solves_z same t later. apply distance_zero.
  pose proof (gronwall_euclidean f L bound z y t solves_z solves later) as close.
  rewrite same, start, distance_refl in close. lra.
Qed.

Theorem maximum_principle_holds : maximum_principle.
Proof.
  intros n g g' b s t slopes later below [i above].
  destruct (leader_rises g g' (fun _ => True) b s t (finite_coordinates n))
    as (r & j & ? & _ & ? & ?); eauto 8.
Qed.

Theorem integrating_factor_holds : integrating_factor.
Proof.
  intros g g' b pulled.
  assert (falls : forall s t, 0 <= s <= t -> exp t * (g t - b) <= exp s * (g s - b)).
  { intros s t [? ?].
    apply (never_rises (fun r => exp r * (g r - b)) (fun r => exp r * (g' r + g r - b))); [easy|..];
      intros r ?; destruct (pulled r ltac:(lra));
        [differentiate; ring|pose proof (exp_pos r); nra]. }
  split; [assumption|]. intros s t ordered ? ?. pose proof (falls s t ordered).
  pose proof (falls 0 s ltac:(lra)).
  pose proof (exp_pos 0). pose proof (exp_pos s). pose proof (exp_pos t).
  assert (exp s * (g s - b) = 0) by nra. nra.
Qed.

Theorem limit_superior_holds : limit_superior.
Proof.
  split; [eauto using limsup_spec, limsup_between|]. intros g g' z e T slopes limit ?.
  destruct (limit (e / 3)) as [[S below] returns]; [lra|]. destruct (above_both S T) as (U & ? & ?).
  destruct (returns_level g g' z (e / 3) e U slopes) as (t & ? & ? & ?);
    [lra|lra|intros; apply below; lra|easy|].
  exists t. specialize (below t). rewrite Rabs_le_iff. lra.
Qed.

Theorem limit_point_holds : limit_point.
Proof.
  intros n f y b (L & _ & bound)%lipschitz_constant solves bounded. split.
  - destruct (limit_point_exists (fun t j => y t j - y 0 j) b (finite_coordinates n))
      as [p returns].
    { intros t j ?%bounded. eapply Rle_trans; [apply coordinate_le_distance|assumption]. }
    exists (fun j => y 0 j + p j). intros e T ?.
    pose proof (sqrt_pos _ : 0 <= @norm n (fun _ => 1)).
    set (d := e / (@norm n (fun _ => 1) + 1)).
    assert (d * (@norm n (fun _ => 1) + 1) = e) by (unfold d; field; lra).
    assert (0 < d) by nra. destruct (returns d T) as (t & ? & near); [assumption|]. exists t.
    split; [assumption|].
    eapply Rle_lt_trans; [apply (distance_le_coordinates _ _ d)|]; [lra| |lra].
    intro j. generalize (near j). rewrite !Rabs_le_iff. lra.
  - intros z solves_z returns s later e T positive.
    destruct (depends_continuously f L bound z s e solves_z later positive)
      as (d & small & follows).
    destruct (above_both T 0) as (U & ? & ?), (returns d U small) as (t & ? & near).
    exists (t + s). split; [lra|].
    apply (follows (fun r => y (t + r))); [apply solution_later; [easy|lra]|now rewrite Rplus_0_r].
Qed.

Theorem fubini_holds : fubini.
Proof. exact @thin_closed_null. Qed.
