(** * The median

    The weighted medians of a row are the opinions between a lowest one and a highest one. So Med
    is the node's own opinion, clamped to that interval. Theorem 8 follows. *)

From CTWM Require Export Basics.

Section Median.
  Context {V : population} (W : network V).
  Implicit Types (x y : V -> R) (i : V).

  Definition highest_median x i := largest x (fun k => mass W i (fun j => x j < x k) <= 1 / 2).
  Definition lowest_median x i := - highest_median (fun j => - x j) i.

  Lemma least_opinion x (S : V -> Prop) :
    (exists j, S j) -> exists k, S k /\ forall j, S j -> x k <= x j.
  Proof.
    intro Some; destruct (argmax S (fun j => - x j) (finite_nodes V) Some) as (k & ? & Least).
    exists k; split; [| intros j Sj%Least; lra]; assumption.
  Qed.

  Lemma highest_median_held x i :
    exists k, mass W i (fun j => x j < x k) <= 1 / 2 /\ x k = highest_median x i.
  Proof.
    destruct (largest_spec x (fun k => mass W i (fun j => x j < x k) <= 1 / 2))
      as [_ [Held | [None _]]]; [exact Held | elim None].
    destruct (least_opinion x (fun _ => True)) as (k & _ & Least); [now exists i |].
    exists k; rewrite mass_none; [lra | intro j; now apply Rle_not_lt, Least].
  Qed.

  Lemma highest_median_spec x i b :
    b <= highest_median x i <-> mass W i (fun j => x j < b) <= 1 / 2.
  Proof.
    split; intro H.
    - destruct (highest_median_held x i) as (k & Light & Held).
      eapply Rle_trans, Light; apply mass_le; intros; lra.
    - (* The least opinion at or above b has no more below it than b has. *)
      destruct (least_opinion x (fun j => ~ x j < b)) as (k & Above & Least).
      { apply not_all_ex_not; intro All; rewrite mass_all in H by exact All; lra. }
      apply Rle_trans with (x k); [lra | apply (largest_spec x)].
      eapply Rle_trans, H; apply mass_le; intros j Below.
      apply NNPP; intros Not_below%Least; lra.
  Qed.

  Lemma lowest_median_spec x i b :
    lowest_median x i <= b <-> mass W i (fun j => b < x j) <= 1 / 2.
  Proof.
    rewrite (mass_ext W i _ (fun j => - x j < - b)) by (intro; lra).
    rewrite <- highest_median_spec; unfold lowest_median; lra.
  Qed.

  (** Otherwise more than half would lie below the midpoint, and more than half above it. *)
  Lemma lowest_le_highest x i : lowest_median x i <= highest_median x i.
  Proof.
    set (b := (lowest_median x i + highest_median x i) / 2).
    assert (mass W i (fun j => b < x j) <= mass W i (fun j => ~ x j < b))
      by (apply mass_le; intros; lra).
    generalize (highest_median_spec x i b), (lowest_median_spec x i b).
    pose proof (mass_not W i (fun j => x j < b)); unfold b in *; cbv beta in *; lra.
  Qed.

  Lemma weighted_median_iff x i m :
    weighted_median W x i m <->
    (exists j, x j = m) /\ lowest_median x i <= m <= highest_median x i.
  Proof. unfold weighted_median; rewrite highest_median_spec, lowest_median_spec; tauto. Qed.

  Let clamped x i := Rmax (lowest_median x i) (Rmin (highest_median x i) (x i)).

  Lemma clamped_is_med x i : is_med W x i (clamped x i).
  Proof.
    pose proof (lowest_le_highest x i); split.
    - apply weighted_median_iff; unfold clamped; split; [| cases; lra].
      destruct (highest_median_held x i) as (high & _ & High).
      destruct (highest_median_held (fun j => - x j) i) as (low & _ & Low).
      cases; eauto; exists low; unfold lowest_median; lra.
    - intros m [_ Between]%weighted_median_iff; unfold clamped; cases; lra.
  Qed.

  (** Definition 2 is well posed: [med] meets it, and nothing else does. *)
  Theorem med_spec x i : is_med W x i (med W x i).
  Proof. unfold med; apply choose_spec; eauto using clamped_is_med. Qed.

  Lemma is_med_clamped x i m : is_med W x i m -> m = clamped x i.
  Proof.
    intros [[_ Between]%weighted_median_iff Nearest].
    generalize (Nearest _ (proj1 (clamped_is_med x i))); clear Nearest.
    unfold clamped; cases; lra.
  Qed.

  Theorem med_clamps x i : med W x i = Rmax (lowest_median x i) (Rmin (highest_median x i) (x i)).
  Proof. apply is_med_clamped, med_spec. Qed.

  Theorem med_unique x i m : is_med W x i m -> med W x i = m.
  Proof. intros ->%is_med_clamped; apply med_clamps. Qed.

  Lemma med_held x i : exists j, x j = med W x i.
  Proof. apply med_spec. Qed.

  (** The way to compute a median: a strict majority holds it back on the side of x i. *)
  Theorem med_by_balance x i m :
    mass W i (fun j => x j < m) <= 1 / 2 -> mass W i (fun j => m < x j) <= 1 / 2 ->
    (x i < m -> mass W i (fun j => x j < m) < 1 / 2) ->
    (m < x i -> mass W i (fun j => m < x j) < 1 / 2) -> med W x i = m.
  Proof.
    intros High%highest_median_spec Low%lowest_median_spec Rises Falls.
    destruct (med_spec x i) as [(_ & Below & Above) _].
    destruct (Rtotal_order (med W x i) m) as [Less | [Same | More]]; [| exact Same |]; exfalso.
    - assert (x i < m) by (revert Less; rewrite med_clamps; cases; lra).
      assert (mass W i (fun j => ~ x j < m) <= mass W i (fun j => med W x i < x j))
        by (apply mass_le; intros; lra).
      pose proof (mass_not W i (fun j => x j < m)); cbv beta in *; lra.
    - assert (m < x i) by (revert More; rewrite med_clamps; cases; lra).
      assert (mass W i (fun j => ~ m < x j) <= mass W i (fun j => x j < med W x i))
        by (apply mass_le; intros; lra).
      pose proof (mass_not W i (fun j => m < x j)); cbv beta in *; lra.
  Qed.

  Lemma highest_median_monotone x y c i :
    (forall j, x j <= y j + c) -> highest_median x i <= highest_median y i + c.
  Proof.
    intro Below; enough (highest_median x i - c <= highest_median y i) by lra.
    apply highest_median_spec; eapply Rle_trans, (highest_median_spec x i), Rle_refl.
    apply mass_le; intro j; specialize (Below j); lra.
  Qed.

  Theorem med_monotone x y c i : (forall j, x j <= y j + c) -> med W x i <= med W y i + c.
  Proof.
    intro Below; pose proof (highest_median_monotone x y c i Below); pose proof (Below i).
    assert (highest_median (fun j => - y j) i <= highest_median (fun j => - x j) i + c)
      by (apply highest_median_monotone; intro j; specialize (Below j); lra).
    rewrite !med_clamps; unfold lowest_median; cases; lra.
  Qed.

  (** The same holds of the weighted average. *)
  Theorem heard_monotone r x y c i :
    (forall j, x j <= y j + c) -> heard W r x i <= heard W r y i + c.
  Proof.
    intro Below; destruct r; simpl; [now apply med_monotone |].
    rewrite <- (Rmult_1_r c), <- (row_sum V W i), sum_scale, sum_add; apply sum_le; intros j _.
    pose proof (weight_nonneg V W i j); specialize (Below j); nra.
  Qed.

  (** Theorem 8, under either rule. *)
  Theorem heard_nonexpansive r x y d i :
    (forall j, Rabs (x j - y j) <= d) -> Rabs (heard W r x i - heard W r y i) <= d.
  Proof.
    intro Near; apply Rabs_le_iff.
    enough (heard W r x i <= heard W r y i + d /\ heard W r y i <= heard W r x i + d) by lra.
    split; apply heard_monotone; intro j; generalize (Near j); rewrite Rabs_le_iff; lra.
  Qed.
End Median.
