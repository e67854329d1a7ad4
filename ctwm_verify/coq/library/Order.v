(** * Which opinion is the median depends only on the order of the opinions *)

From CTWM Require Export Median.

Section Order.
Context {V : population} (W : network V).
Implicit Types (x : V -> R) (i j k : V).

Definition same_order x x' := forall i j, x i < x j <-> x' i < x' j.

Lemma highest_median_order x x' i : same_order x x' ->
  exists k, highest_median W x i = x k /\ highest_median W x' i = x' k.
Proof.
  intro order. destruct (highest_median_held W x i)
    as (k & light & held), (highest_median_held W x' i) as (l & light' & held').
  rewrite (mass_ext W i _ _ (fun j => order j k)), <- highest_median_spec in light.
  rewrite <- (mass_ext W i _ _ (fun j => order j l)), <- highest_median_spec in light'.
  exists k. specialize (order k l). lra.
Qed.

Lemma med_order x x' i k : same_order x x' -> med W x i = x k -> med W x' i = x' k.
Proof.
  intro order. rewrite !med_clamps. unfold lowest_median.
  destruct (highest_median_order x x' i order) as (high & -> & ->).
  destruct (highest_median_order (fun j => - x j) (fun j => - x' j) i) as (low & -> & ->).
  { intros a b. specialize (order b a). lra. }
  assert (weak : forall a b, x a <= x b <-> x' a <= x' b)
    by (intros a b; specialize (order b a); lra).
  assert (ties : forall a, x a = x k -> x' a = x' k)
    by (intro a; generalize (weak a k), (weak k a); lra).
  rewrite !Ropp_involutive. cases; auto; rewrite weak in *; tauto.
Qed.

End Order.
