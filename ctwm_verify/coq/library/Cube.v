(** * Null sets: a union of two is null, and a cube is not *)

From CTWM Require Export Limits.

Lemma null_union {V : population} (Y Z U : (V -> R) -> Prop) :
  null Y -> null Z -> (forall x, U x -> Y x \/ Z x) -> null U.
Proof.
  intros Null_Y Null_Z Within ε Pos.
  destruct (Null_Y (ε / 2)) as (ys & Cover_Y & Small_Y); [lra |].
  destruct (Null_Z (ε / 2)) as (zs & Cover_Z & Small_Z); [lra |].
  exists (fun k => ys k ++ zs k); split.
  - intros x [(k & c & ? & ?)%Cover_Y | (k & c & ? & ?)%Cover_Z]%Within;
      exists k, c; rewrite in_app_iff; auto.
  - intro m; erewrite sum_eq by (intros; apply sum_app).
    rewrite plus_sum; generalize (Small_Y m), (Small_Z m); lra.
Qed.

Lemma null_subset {V : population} (Z U : (V -> R) -> Prop) :
  null Z -> (forall x, U x -> Z x) -> null U.
Proof. intros Null Within; apply (null_union Z Z); auto. Qed.

(** ** Finitely many cubes that cover a cube have at least its volume

    The induction on the dimension needs cubes that carry a weight. *)
Section Finite.
  Context {A : Type} (pieces : list A) (size : A -> R).
  Hypothesis Sizes : forall k, 0 <= size k.

  (** Cross the interval in steps of h, and count the steps that start in each piece. *)
  Lemma steps_in_pieces (low weight : A -> R) a h depth n :
    0 <= h -> (forall k, 0 <= weight k) ->
    (forall x, a <= x <= a + INR n * h ->
      depth <= sum pieces (fun k => ite (low k <= x <= low k + size k) (weight k) 0)) ->
    depth * (INR n * h) <= sum pieces (fun k => weight k * (size k + h)).
  Proof.
    intros Pos Weights Covered.
    set (passed := fun x k => Rmax 0 (Rmin (size k + h) (x - low k))).
    apply Rle_trans with (sum pieces (fun k => weight k * passed (a + INR n * h) k)).
    - induction n as [| n IH].
      + simpl; rewrite Rmult_0_l, Rmult_0_r; apply sum_nonneg; intro.
        apply Rmult_le_pos; [apply Weights | apply Rmax_l].
      + rewrite S_INR in *; assert (0 <= INR n * h) by (pose proof (pos_INR n); nra).
        specialize (IH ltac:(intros; apply Covered; lra)).
        pose proof (Rmult_le_compat_l h _ _ Pos (Covered (a + INR n * h) ltac:(lra))) as Step.
        eapply Rle_trans; [| eapply Rle_trans; [apply (Rplus_le_compat _ _ _ _ IH Step) |]];
          [lra |].
        rewrite sum_scale, sum_add; apply sum_le; intros k _.
        specialize (Weights k); specialize (Sizes k); unfold passed; clear IH Step; cases; nra.
    - apply sum_le; intros k _; apply Rmult_le_compat_l; [apply Weights |].
      specialize (Sizes k); unfold passed; cases; lra.
  Qed.

  Lemma interval_cover (low weight : A -> R) a s depth :
    0 <= s -> (forall k, 0 <= weight k) ->
    (forall x, a <= x <= a + s ->
      depth <= sum pieces (fun k => ite (low k <= x <= low k + size k) (weight k) 0)) ->
    depth * s <= sum pieces (fun k => weight k * size k).
  Proof.
    intros Pos Weights Covered; apply le_epsilon; intros ε Pos_ε.
    destruct (fraction_below (s * sum pieces weight) ε Pos_ε) as (n & Pos_n & Fine).
    assert (Whole : INR n * (s / INR n) = s) by (field; lra).
    rewrite <- Whole at 1; eapply Rle_trans.
    { apply (steps_in_pieces low weight a); [nra | assumption | now rewrite Whole]. }
    rewrite (sum_ext _ _ (fun k => weight k * size k + s / INR n * weight k)) by (intro; lra).
    rewrite <- sum_add, <- sum_scale; lra.
  Qed.

  Lemma box_cover {V : population} (low : A -> V -> R) (box : cube V) axes :
    NoDup axes -> 0 <= side box -> forall weight depth, (forall k, 0 <= weight k) ->
    (forall x, in_cube box x -> depth <= sum pieces (fun k =>
      ite (forall j, In j axes -> low k j <= x j <= low k j + size k) (weight k) 0)) ->
    depth * side box ^ length axes <= sum pieces (fun k => weight k * size k ^ length axes).
  Proof.
    intros Distinct Pos; induction Distinct as [| i axes Fresh _ IH];
      intros weight depth Weights Covered; simpl.
    - rewrite Rmult_1_r; eapply Rle_trans; [apply (Covered (corner box)); intro; lra |].
      apply sum_le; intros k _; specialize (Weights k); cases; lra.
    - rewrite <- Rmult_assoc; eapply Rle_trans;
        [apply (IH (fun k => weight k * size k)) | apply sum_le; intros; lra].
      { intro; now apply Rmult_le_pos. }
      (* The line through x along the axis i is covered by the pieces that it meets. *)
      intros x Inside.
      set (meets := fun k => forall j, In j axes -> low k j <= x j <= low k j + size k).
      eapply Rle_trans;
        [apply (interval_cover (fun k => low k i) (fun k => ite (meets k) (weight k) 0)
          (corner box i))
        | apply sum_le; intros; unfold meets; cases; lra]; [assumption | |].
      { intro k; specialize (Weights k); cases; lra. }
      intros v On_line; eapply Rle_trans; [apply (Covered (fun j => ite (j = i) v (x j))) |].
      { intro j; specialize (Inside j); cases; subst; lra. }
      apply sum_le; intros k _; specialize (Weights k); unfold ite at 1.
      destruct excluded_middle_informative as [Holds | _]; [| cases; lra].
      rewrite !ite_true; [lra | |].
      + intros j Listed; generalize (Holds j (or_intror Listed)); rewrite ite_false; congruence.
      + generalize (Holds i (or_introl eq_refl)); now rewrite ite_true.
  Qed.
End Finite.

Theorem finite_cover {V} (box : cube V) (cubes : list (cube V)) :
  0 <= side box -> (forall x, in_cube box x -> exists c, In c cubes /\ in_cube c x) ->
  volume box <= sum cubes volume.
Proof.
  intros Pos Covered; unfold volume; rewrite Rabs_pos_eq, <- (Rmult_1_l (_ ^ _)) by assumption.
  rewrite (sum_ext _ _ (fun c => 1 * Rabs (side c) ^ length (nodes V))) by (intro; lra).
  apply (box_cover cubes _ (fun c => Rabs_pos (side c)) corner box);
    [apply listed_once | assumption | intro; lra |].
  intros x (c & Listed & Inside)%Covered.
  eapply Rle_trans, (term_le_sum _ _ c); [| intro; cbv beta; cases; lra | assumption].
  cbv beta; rewrite ite_true; [lra |]; intros j _; specialize (Inside j); cases; lra.
Qed.

(** ** From countably many cubes to finitely many

    Widen each cube a little, so that it holds a neighbourhood of each of its points. *)

Definition widened {V} (d : R) (c : cube V) : cube V :=
  {| corner := fun j => corner c j - d; side := Rabs (side c) + 2 * d |}.

Lemma widened_little {V} (cubes : list (cube V)) ε :
  0 < ε -> exists d, 0 < d /\ sum (map (widened d) cubes) volume <= sum cubes volume + ε.
Proof.
  intro Pos; set (n := length (nodes V)).
  set (total := fun d => sum cubes (fun c => (Rabs (side c) + 2 * d) ^ n)).
  assert (Continuous : continuity_pt total 0)
    by (unfold total; induction cubes; simpl; [reg | apply continuity_pt_plus; [reg | assumption]]).
  destruct (proj1 (continuity_iff _ _) Continuous ε Pos) as (δ & ? & Near).
  exists (δ / 2); split; [lra |]; specialize (Near (δ / 2) ltac:(cases; lra)).
  rewrite Rplus_0_l, Rabs_le_iff in Near; rewrite sum_map.
  enough (sum cubes (fun c => volume (widened (δ / 2) c)) = total (δ / 2) /\
    sum cubes volume = total 0)
    by lra.
  split; apply sum_ext; intro c; unfold volume; simpl; f_equal; cases; lra.
Qed.

(** If no finite number of the widened batches sufficed, the points that escape them would have a
    limit point; but that lies in one of the cubes. *)
Lemma finitely_many_suffice {V} (box : cube V) (batch : nat -> list (cube V)) (d : nat -> R) :
  (forall k, 0 < d k) -> (forall x, in_cube box x -> exists k c, In c (batch k) /\ in_cube c x) ->
  exists m, forall x, in_cube box x ->
    exists k c, (k <= m)%nat /\ In c (batch k) /\ in_cube (widened (d k) c) x.
Proof.
  intros Pos Covered; apply NNPP; intro Never.
  destruct (choice (fun t x => in_cube box x /\
    forall k c, INR k <= t -> In c (batch k) -> ~ in_cube (widened (d k) c) x)) as [X Escapes].
  { intro t; destruct (nat_above t) as [m Above]; apply NNPP; intro None; apply Never.
    exists m; intros x Inside; apply NNPP; intro Outside; apply None.
    exists x; split; [assumption |]; intros k c ? ? ?; apply Outside.
    exists k, c; split; [apply INR_le; lra | auto]. }
  destruct (limit_point_exists (fun t j => X t j - corner box j) (side box) (finite_nodes V))
    as [z Near]; [intros t j _; generalize (proj1 (Escapes t) j); cases; lra |].
  destruct (Covered (fun j => corner box j + z j)) as (k & c & Listed & Inside).
  { intro j; split; apply le_epsilon; intros ε Pos_ε; destruct (Near ε 0 Pos_ε) as (t & _ & Close);
      generalize (Close j), (proj1 (Escapes t) j); rewrite Rabs_le_iff; lra. }
  destruct (Near (d k) (INR k) (Pos k)) as (t & Late & Close).
  apply (proj2 (Escapes t) k c Late Listed); intro j.
  generalize (Close j), (Inside j); simpl; cases; lra.
Qed.

Theorem cube_not_null {V : population} (Z : (V -> R) -> Prop) (box : cube V) :
  0 < side box -> (forall x, in_cube box x -> Z x) -> ~ null Z.
Proof.
  intros Pos Within Null; set (v := volume box).
  assert (0 < v) by (apply pow_lt; cases; lra).
  destruct (Null (v / 4)) as (batch & Covered & Small); [lra |].
  assert (Share : forall k, 0 < v / 8 * (/ 2) ^ k) by (intro k; generalize (pow_lt (/ 2) k); nra).
  destruct (choice _ (fun k => widened_little (batch k) _ (Share k))) as [d Little].
  destruct (finitely_many_suffice box batch d) as [m Suffice]; [apply Little | auto |].
  set (wide := fun k => map (widened (d k)) (batch k)).
  assert (Total : sum (flat_map wide (seq 0 (S m))) volume
    <= sum_f_R0 (fun k => sum (batch k) volume) m + v / 4 - v / 8 * (/ 2) ^ m).
  { clear Suffice; induction m as [| m IH]; rewrite seq_S, flat_map_app, sum_app;
      [generalize (proj2 (Little O)) | generalize (proj2 (Little (S m)))];
      simpl in *; rewrite app_nil_r; unfold wide in *; lra. }
  enough (v <= sum (flat_map wide (seq 0 (S m))) volume) by (generalize (Small m), (Share m); lra).
  apply finite_cover; [lra |]; intros x (k & c & ? & ? & ?)%Suffice.
  exists (widened (d k) c); split; [| assumption].
  apply in_flat_map; exists k; split; [apply in_seq; lia | now apply in_map].
Qed.
