(** * Euclidean space: sums, distances, and the nearest point of a closed convex set *)

From CTWM Require Export Basics General.

Lemma finite_coordinates n : finite (Fin.t n).
Proof.
  induction n as [|n [l listed]]; [exists nil; intro i; inversion i|].
  exists (Fin.F1 :: map Fin.FS l). intro i. apply (Fin.caseS' i); simpl; auto using in_map.
Qed.

(** ** Sums *)

Lemma total_le n (x y : point n) : (forall i, x i <= y i) -> total x <= total y.
Proof.
  induction n as [|n IH]; intro below; simpl; [lra|].
  apply Rplus_le_compat; auto.
Qed.

Lemma total_ext n (x y : point n) : (forall i, x i = y i) -> total x = total y.
Proof. intro same. f_equal. now extensionality i. Qed.

Lemma total_plus n (x y : point n) : total x + total y = total (fun i => x i + y i).
Proof. induction n as [|n IH]; simpl; [|rewrite <- IH]; ring. Qed.

Lemma total_scale n c (x : point n) : c * total x = total (fun i => c * x i).
Proof. induction n as [|n IH]; simpl; [|rewrite <- IH]; ring. Qed.

Lemma total_minus n (x y : point n) : total x - total y = total (fun i => x i - y i).
Proof. induction n as [|n IH]; simpl; [|rewrite <- IH]; ring. Qed.

Lemma total_nonneg n (x : point n) : (forall i, 0 <= x i) -> 0 <= total x.
Proof.
  induction n as [|n IH]; intro positive; simpl; [lra|].
  apply Rplus_le_le_0_compat; auto.
Qed.

Lemma term_le_total n (x : point n) i : (forall j, 0 <= x j) -> x i <= total x.
Proof.
  induction i as [n|n i IH]; intro positive; simpl.
  - pose proof (total_nonneg n (fun j => x (Fin.FS j)) (fun j => positive _)). lra.
  - pose proof (IH (fun j => x (Fin.FS j)) (fun j => positive _)). pose proof (positive Fin.F1).
    lra.
Qed.

(** Brings each side under one sum, and compares the terms. *)
Ltac gather := unfold dot, from_to; repeat rewrite ?total_scale, ?total_plus, ?total_minus.
Ltac termwise := gather; apply total_ext; intro; try (ring || field).

(** ** Distances *)

Section Distances.
Context {n : nat}.
Implicit Types x p q v : point n.

Definition norm v := sqrt (dot v v).

Lemma dot_nonneg v : 0 <= dot v v.
Proof. apply total_nonneg. intro. nra. Qed.

Lemma norm_squared v : norm v * norm v = dot v v.
Proof. apply sqrt_sqrt, dot_nonneg. Qed.

Lemma distance_squared x p : distance x p * distance x p = dot (from_to p x) (from_to p x).
Proof. apply norm_squared. Qed.

Lemma distance_nonneg x p : 0 <= distance x p.
Proof. apply sqrt_pos. Qed.

Lemma distance_sym x p : distance x p = distance p x.
Proof. unfold distance. f_equal. termwise. Qed.

Lemma distance_refl x : distance x x = 0.
Proof.
  unfold distance. rewrite <- sqrt_0. f_equal.
  rewrite <- (Rmult_0_l (total x)). termwise.
Qed.

Lemma le_of_squares a b : 0 <= b -> a * a <= b * b -> a <= b.
Proof. nra. Qed.

Lemma coordinate_le_distance x p i : Rabs (x i - p i) <= distance x p.
Proof.
  rewrite <- sqrt_Rsqr_abs. apply sqrt_le_1_alt.
  apply (term_le_total n (fun i => Rsqr (x i - p i))). intro. apply Rle_0_sqr.
Qed.

Lemma distance_le_coordinates x p d :
  0 <= d -> (forall i, Rabs (x i - p i) <= d) -> distance x p <= d * norm (fun _ => 1).
Proof.
  intros nonneg close. apply le_of_squares; [apply Rmult_le_pos, sqrt_pos; assumption|].
  replace (_ * (d * _)) with (d * d * (norm (fun _ => 1) * norm (fun _ => 1))) by ring.
  rewrite distance_squared, norm_squared. gather. apply total_le. intro i.
  pose proof (proj1 (Rabs_le_iff _ _) (close i)). nra.
Qed.

Lemma distance_zero x p : distance x p <= 0 -> x = p.
Proof.
  intro zero. extensionality i. pose proof (coordinate_le_distance x p i). split_Rabs; lra.
Qed.

Lemma cauchy_schwarz x v : dot x v <= norm x * norm v.
Proof.
  assert (square : forall a b, 0 <= a * a * dot x x - 2 * a * b * dot x v + b * b * dot v v).
  { intros a b. eapply Rle_trans;
      [apply (dot_nonneg (fun i => a * x i - b * v i))|right; termwise]. }
  apply le_of_squares; [apply Rmult_le_pos; apply sqrt_pos|].
  replace (_ * (norm x * norm v)) with (dot x x * dot v v) by (rewrite <- !norm_squared; ring).
  destruct (dot_nonneg v) as [positive|zero].
  - specialize (square (dot v v) (dot x v)). nra.
  - specialize (square (dot x v) (dot x x + 1)). pose proof (dot_nonneg x).
    rewrite <- zero in *. nra.
Qed.

Lemma dot_le_distances x p q v : dot (from_to p x) (from_to v q) <= distance x p * distance q v.
Proof. apply cauchy_schwarz. Qed.

Lemma triangle x q p : distance x p <= distance x q + distance q p.
Proof.
  pose proof (distance_nonneg x q). pose proof (distance_nonneg q p).
  apply le_of_squares; [lra|].
  assert (distance x p * distance x p = distance x q * distance x q + distance q p * distance q p
            + 2 * dot (from_to q x) (from_to p q)) by (rewrite !distance_squared; termwise).
  pose proof (dot_le_distances x q q p). lra.
Qed.

Lemma in_closure (S : point n -> Prop) x : S x -> closure S x.
Proof. intros inside e small. exists x. now rewrite distance_refl. Qed.

Lemma outside_closure (S : point n -> Prop) x :
  ~ closure S x -> exists e, 0 < e /\ forall p, distance p x < e -> ~ S p.
Proof.
  intro outside. apply NNPP. contradict outside. intros e positive.
  apply NNPP. contradict outside. exists e. split; [assumption|].
  intros p near inside. apply outside. exists p. now rewrite distance_sym.
Qed.

Lemma lipschitz_constant (f : point n -> point n) :
  is_lipschitz f -> exists L, 0 < L /\ forall x p, distance (f x) (f p) <= L * distance x p.
Proof.
  intros [L bound]. exists (Rabs L + 1). split; [split_Rabs; lra|].
  intros x p. specialize (bound x p). pose proof (distance_nonneg x p). split_Rabs; nra.
Qed.

End Distances.

(** ** Completeness *)

Lemma total_limit n (x : nat -> point n) (p : point n) :
  (forall i, Un_cv (fun k => x k i) (p i)) -> Un_cv (fun k => total (x k)) (total p).
Proof.
  induction n as [|n IH]; intro limits; simpl.
  - intros e positive. exists O. intros. now rewrite R_dist_eq.
  - apply CV_plus; [apply limits|]. apply (IH (fun k i => x k (Fin.FS i))). intro. apply limits.
Qed.

Lemma complete n (x : nat -> point n) :
  (forall e, 0 < e -> exists m, forall k l, (m <= k)%nat -> (m <= l)%nat ->
  distance (x k) (x l) < e) ->
  exists p, forall e, 0 < e -> exists m, forall k, (m <= k)%nat -> distance (x k) p < e.
Proof.
  intro cauchy.
  destruct (choice (fun i a => Un_cv (fun k => x k i - a) 0)) as [p limits].
  { intro i. destruct (R_complete (fun k => x k i)) as [a limit].
    - intros e positive. destruct (cauchy e positive) as [m close]. exists m. intros k l ? ?.
      eapply Rle_lt_trans; [apply coordinate_le_distance|auto].
    - exists a. intros e positive. destruct (limit e positive) as [m close]. exists m.
      unfold R_dist. intros. rewrite Rminus_0_r. now apply close. }
  exists p. intros e positive.
  destruct (total_limit n _ _ (fun i => CV_mult _ _ _ _ (limits i) (limits i)) (e * e))
    as [m close];
    [nra|].
  exists m. intros k late. specialize (close k late). rewrite <- total_scale in close.
  pose proof (distance_squared (x k) p) as square. unfold R_dist, dot, from_to in *.
  rewrite <- square in close. apply Rabs_def2 in close. nra.
Qed.

(** ** The nearest point of a closed convex set *)

Section Nearest.
Context {n : nat} (C : point n -> Prop) (closed : is_closed C) (convex : is_convex C).

Definition is_nearest (x p : point n) := C p /\ forall q, C q -> distance x p <= distance x q.

Lemma least_distance x : (exists q, C q) -> exists d, 0 <= d /\
  (forall q, C q -> d <= distance x q) /\ forall e, 0 < e -> exists q, C q /\ distance x q < d + e.
Proof.
  intros [q inside].
  destruct (completeness (fun d => forall q, C q -> d <= distance x q)) as (d & upper & least).
  - exists (distance x q). intros d below. auto.
  - exists 0. intros. apply distance_nonneg.
  - exists d. repeat split.
    + apply upper. intros. apply distance_nonneg.
    + intros r ?. apply least. intros a below. auto.
    + intros e positive. apply NNPP. intro none. enough (d + e <= d) by lra.
      apply upper. intros r ?. apply Rnot_lt_le. intro. apply none. now exists r.
Qed.

(** Two points that are almost nearest lie close together, or their midpoint would be nearer. *)
Lemma almost_nearest x d e p q : 0 <= d -> (forall r, C r -> d <= distance x r) ->
  C p -> C q -> distance x p < d + e -> distance x q < d + e ->
  distance p q * distance p q <= 4 * e * (2 * d + e).
Proof.
  intros nonneg least Cp Cq near_p near_q.
  pose proof (least _ (convex p q (1 / 2) Cp Cq ltac:(lra))) as far.
  set (middle := fun i => _) in far.
  assert (distance p q * distance p q = 2 * (distance x p * distance x p)
            + 2 * (distance x q * distance x q) - 4 * (distance x middle * distance x middle))
    by (rewrite !distance_squared; unfold middle; termwise).
  pose proof (least p Cp). pose proof (least q Cq). nra.
Qed.

Lemma harmonic e : 0 < e -> exists m, forall k, (m <= k)%nat -> / INR (S k) < e.
Proof.
  intro positive. destruct (archimed_cor1 e positive) as (m & small & ?). exists m. intros k late.
  eapply Rle_lt_trans, small. apply Rinv_le_contravar; [apply lt_0_INR|apply le_INR]; lia.
Qed.

Lemma nearest_exists x : (exists q, C q) -> exists p, is_nearest x p.
Proof.
  intros (d & nonneg & least & approached)%(least_distance x).
  destruct (choice (fun k q => C q /\ distance x q < d + / INR (S k))) as [c good].
  { intro k. apply approached, Rinv_0_lt_compat, lt_0_INR. lia. }
  assert (late : forall e, 0 < e -> exists m, forall k, (m <= k)%nat -> distance x (c k) < d + e).
  { intros e [m small]%harmonic. exists m. intros k ?%small. destruct (good k). lra. }
  destruct (complete n c) as [p limit].
  { intros e positive.
    assert (exists a, 0 < a /\ 4 * a * (2 * d + a) < e * e) as (a & [m near]%late & small).
    { set (b := e / (4 * (2 * d + e + 1))).
      assert (b * (4 * (2 * d + e + 1)) = e) by (unfold b; field; lra).
      assert (0 < b < 1) by nra. exists (b * e). split; [nra|].
      assert (4 * b * (2 * d + b * e) < e) by nra. nra. }
    exists m. intros k l ?%near ?%near.
    pose proof (almost_nearest x d a (c k) (c l) nonneg least (proj1 (good k)) (proj1 (good l))).
    nra. }
  exists p. split.
  - apply closed. intros e [m near]%limit. exists (c m). rewrite distance_sym.
    split; [apply good|auto].
  - intros q ?%least. apply le_epsilon. intros e positive.
    destruct (limit (e / 2)) as [k near]; [lra|]. destruct (late (e / 2)) as [l cheap]; [lra|].
    specialize (near (k + l)%nat ltac:(lia)). specialize (cheap (k + l)%nat ltac:(lia)).
    pose proof (triangle x (c (k + l)%nat) p). lra.
Qed.

Lemma nearest_normal x p : is_nearest x p -> exterior_normal C p (from_to p x).
Proof.
  intros [Cp least] q Cq. apply Rnot_lt_le. intro acute.
  set (a := dot _ _) in acute. pose proof (dot_nonneg (from_to p q)) as nonneg.
  set (b := dot _ _) in nonneg. set (s := a / (a + b)).
  assert (s * (a + b) = a) by (unfold s; field; lra). assert (0 < s <= 1) by nra.
  specialize (least _ (convex q p s Cq Cp ltac:(lra))). set (r := fun i => _) in least.
  assert (distance x r * distance x r = distance x p * distance x p - 2 * s * a + s * s * b)
    by (rewrite !distance_squared; unfold r, a, b; clearbody s; termwise).
  pose proof (distance_nonneg x p). assert (s * b < 2 * a) by nra. nra.
Qed.

Lemma normal_at_boundary p v : C p -> 0 < dot v v -> exterior_normal C p v -> boundary C p.
Proof.
  intros Cp long normal. split; [now apply in_closure|]. intros e positive.
  pose proof (norm_squared v). pose proof (sqrt_pos (dot v v) : 0 <= norm v).
  set (s := e / (norm v + 1)). assert (s * (norm v + 1) = e) by (unfold s; field; lra).
  assert (0 < s) by nra. clearbody s. exists (fun i => p i + s * v i). split.
  - intros outward%normal. replace (dot v _) with (s * dot v v) in outward by termwise. nra.
  - apply Rle_lt_trans with (s * norm v); [|lra]. apply le_of_squares; [nra|].
    rewrite distance_squared. replace (dot _ _) with (s * s * dot v v) by termwise. nra.
Qed.

End Nearest.
