(** * The Taylor model

    Let z be the limit superior of the distance above the target. Each z i is at most (1 - γ i)
    times
    a weighted average of z. If the greatest z were positive, the nodes that have it would be
    unpinned and would listen only to each other. *)

From CTWM Require Export Flow Limits General.

Section Gap.
Context {V : population} (W : network V) (γ : V -> R) (strengths : forall j, 0 <= γ j <= 1).

Definition is_gap (g : R -> V -> R) :=
  forall t i, has_slope (fun s => g s i) t ((1 - γ i) * heard W average (g t) i - g t i).

Lemma average_affine a c x i :
  heard W average (fun j => a * (x j - c)) i = a * (heard W average x i - c).
Proof.
  simpl. replace (a * (_ - c))
    with (a * sum (nodes V) (fun j => W i j * x j) + - a * c * sum (nodes V) (W i))
    by (rewrite row_sum; ring).
  rewrite !sum_scale, sum_add. apply sum_ext. intro. ring.
Qed.

Lemma average_below x b i : (forall j, x j <= b) -> heard W average x i <= b.
Proof.
  intro below. rewrite <- (Rmult_1_r b), <- (row_sum V W i), sum_scale. apply sum_le. intros j _.
  pose proof (weight_nonneg V W i j). specialize (below j). nra.
Qed.

Lemma gap_of_flow x u a :
  is_gap (fun t j => a * (flow W repaired average x γ (fun _ => u) t j - u)).
Proof.
  intros t i. rewrite average_affine.
  pose proof (flow_slope W repaired average x γ (fun _ => u) t i).
  differentiate. unfold velocity, blend. ring.
Qed.

Lemma gap_bounded g : is_gap g -> exists b, forall t j, 0 <= t -> g t j <= b.
Proof.
  intro slopes. destruct (finite_bound (g 0) (finite_nodes V)) as (b & ? & bound). exists b.
  intros t j later.
  apply (stays_below g _ (fun _ => True) b 0 t (finite_nodes V) (fun r j _ => slopes r j) later);
    [| |easy].
  - intros k _. eapply Rle_trans; [apply Rle_abs|apply bound].
  - intros r k _ _ leads ?. pose proof (average_below (g r) _ k (fun l => leads l I)).
    pose proof (strengths k). nra.
Qed.

Section Ends.
Context (g : R -> V -> R) (z : V -> R) (slopes : is_gap g) (ends :
  forall j, is_limsup (fun t => g t j) (z j)).

Lemma end_below_average i : z i <= (1 - γ i) * heard W average z i.
Proof.
  apply le_epsilon. intros e ?.
  destruct (all_eventually (fun j t => g t j <= z j + e / 9) (finite_nodes V)) as [T below].
  { intro j. apply ends. lra. }
  destruct (returns_level _ _ (z i) (e / 9) (e / 3) T (fun t => slopes t i))
    as (t & late & high & flat);
    [lra|lra|auto|apply ends; lra|].
  pose proof (heard_monotone W average _ _ _ i (below t late)). pose proof (strengths i). nra.
Qed.

Lemma ends_at_most_zero : (exists j, 0 < γ j) ->
  (forall S, (exists j, S j) /\ (exists j, ~ S j) -> exists i, S i /\ mass W i S < 1) ->
  forall j, z j <= 0.
Proof.
  intros [pin pinned] connected j.
  destruct (argmax (fun _ => True) z (finite_nodes V)) as (top & _ & greatest); [eauto|].
  apply Rle_trans with (z top); [auto|]. apply Rnot_lt_le. intro positive.
  assert (leader : forall i, z i = z top -> γ i = 0 /\ heard W average z i = z top).
  { intros i ?. pose proof (end_below_average i). pose proof (strengths i).
    pose proof (average_below z _ i (fun k => greatest k I)). assert (γ i = 0) by nra. nra. }
  destruct (connected (fun i => z i = z top)) as (i & [_ level]%leader & leaks).
  { split; [now exists top|exists pin]. intros ?%leader. lra. }
  apply (Rlt_not_eq _ _ leaks). rewrite <- (row_sum V W i). apply sum_ext. intro k.
  assert (nothing :
    W i k * (-1 * (z k - z top)) <= heard W average (fun l => -1 * (z l - z top)) i).
  { apply (term_le_sum _ (fun l => W i l * (-1 * (z l - z top)))), all_listed. intro l.
    pose proof (weight_nonneg V W i l). specialize (greatest l I). nra. }
  rewrite average_affine, level in nothing. pose proof (weight_nonneg V W i k).
  specialize (greatest k I).
  cases; [reflexivity|]. assert (z k < z top) by lra. nra.
Qed.

End Ends.
End Gap.

Theorem taylor_model_holds : taylor_model.
Proof.
  intros V W x γ u nonneg at_most_one pin connected y ends_at_most.
  pose proof (fun j => conj (nonneg j) (at_most_one j)) as strengths.
  assert (low : forall a j e, 0 < e -> exists T, forall t, T <= t -> a * (y t j - u) <= e).
  { intros a j e positive. set (g t k := a * (y t k - u)).
    destruct (gap_bounded W γ strengths _ (gap_of_flow W γ x u a)) as [b up].
    destruct (gap_bounded W γ strengths _ (gap_of_flow W γ x u (- a))) as [c down].
    assert (ends : forall k, is_limsup (fun t => g t k) (limsup (fun t => g t k))).
    { intro k. apply (limsup_spec _ (- c) b 0). intros t later.
      generalize (up t k later), (down t k later). unfold g, y. lra. }
    pose proof (ends_at_most_zero W γ strengths _ _ (gap_of_flow W γ x u a) ends pin connected j).
    destruct (ends j e positive) as [[T below] _]. exists T. intros t ?%below. unfold g in *. lra. }
  split; intro j; apply ceiling_le_iff; intros e positive;
    [destruct (low 1 j e positive) as [T near]|destruct (low (-1) j e positive) as [T near]];
    exists T; intros t ?%near; lra.
Qed.
