(** * Solutions of a differential equation in Euclidean space *)

From CTWM Require Export Ode Euclid.

(** ** Real functions *)

Lemma mean_value g g' s t : s <= t -> (forall r, s < r < t -> has_slope g r (g' r)) ->
  (forall r, s <= r <= t -> continuity_pt g r) ->
  exists r, s <= r <= t /\ g t - g s = g' r * (t - s).
Proof.
  intros [before| ->] slopes continuous; [|exists t; split; [lra|ring]].
  destruct (MVT g id s t (fun r inside => exist _ (g' r) (slopes r inside))
    (fun r _ => derivable_pt_id r)) as (r & ? & mean);
    [assumption..|intros; reg|].
  exists r. rewrite derive_pt_id in mean. unfold id in mean. simpl in mean. lra.
Qed.

(** A function that starts at 0 or below, and ends above, is at some time above 0 and at its
    highest so far. *)
Lemma record_high g t : 0 <= t -> (forall r, 0 <= r -> continuity_pt g r) -> g 0 <= 0 -> 0 < g t ->
  exists r, 0 < r /\ 0 < g r /\ forall s, 0 <= s <= r -> g s <= g r.
Proof.
  intros nonneg continuous first last.
  destruct (continuity_ab_maj g 0 t nonneg) as (r & top & inside); [intros; apply continuous; lra|].
  pose proof (top t ltac:(lra)). exists r. repeat split; [|lra|intros; apply top; lra].
  destruct inside as [[|<-] _]; lra.
Qed.

Lemma weighted_slope K g t a :
  has_slope g t a -> has_slope (fun r => exp (- K * r) * g r) t (exp (- K * t) * (a - K * g t)).
Proof. intro. differentiate. ring. Qed.

Lemma weighted_continuous K g t :
  continuity_pt g t -> continuity_pt (fun r => exp (- K * r) * g r) t.
Proof. apply (continuity_pt_mult (fun r => exp (- K * r))). reg. Qed.

Lemma total_slope n (y : R -> point n) v t :
  (forall i, has_slope (fun r => y r i) t (v i)) -> has_slope (fun r => total (y r)) t (total v).
Proof.
  induction n as [|n IH]; intro slopes; simpl; [apply derivable_pt_lim_const|].
  apply (slope_add (fun r => y r Fin.F1)); auto.
Qed.

Lemma total_continuous n (y : R -> point n) t :
  (forall i, continuity_pt (fun r => y r i) t) -> continuity_pt (fun r => total (y r)) t.
Proof.
  induction n as [|n IH]; intro continuous; simpl; [now apply continuity_pt_const|].
  apply (continuity_pt_plus (fun r => y r Fin.F1)); auto.
Qed.

(** ** Solutions *)

Section Solutions.
Context {n : nat} (f : point n -> point n).
Implicit Types (y z : R -> point n) (p v x : point n).

Lemma solution_continuous y t i : is_solution f y -> 0 <= t -> continuity_pt (fun r => y r i) t.
Proof. intros solves [positive|<-]; [eapply slope_continuous|]; now apply solves. Qed.

Lemma solution_later y s : is_solution f y -> 0 <= s -> is_solution f (fun t => y (s + t)).
Proof.
  intros solves nonneg i. split.
  - apply (continuity_pt_comp (fun t => s + t) (fun t => y t i)); [reg|].
    apply solution_continuous; [assumption|lra].
  - intros t positive. rewrite <- Rmult_1_r.
    apply (slope_chain (fun t => y t i)); [apply solves; lra|differentiate; ring].
Qed.

Lemma solution_near y t e : is_solution f y -> 0 <= t -> 0 < e ->
  exists d, 0 < d /\ forall r, Rabs (r - t) < d -> distance (y r) (y t) < e.
Proof.
  intros solves nonneg positive.
  assert (continuous : continuity_pt (fun r => distance (y r) (y t)) t).
  { apply (continuity_pt_comp _ sqrt); [|apply continuity_pt_sqrt, dot_nonneg].
    apply total_continuous. intro i. pose proof (solution_continuous y t i solves nonneg).
    apply (continuity_pt_comp (fun r => y r i) (fun a => (a - y t i) * (a - y t i))); [easy|reg]. }
  destruct (proj1 (continuity_iff _ _) continuous (e / 2)) as (d & ? & close); [lra|].
  exists d. split; [assumption|]. intros r near%close. rewrite distance_refl, Rplus_minus in near.
  split_Rabs; lra.
Qed.

(** How far a solution is beyond p, in the direction v. *)
Definition advance y p v t := dot v (from_to p (y t)).

Lemma advance_slope y p v t :
  is_solution f y -> 0 < t -> has_slope (advance y p v) t (dot (f (y t)) v).
Proof.
  intros solves positive. apply total_slope. intro i. pose proof (proj2 (solves i) t positive).
  unfold from_to. differentiate. ring.
Qed.

(** If the field points along v wherever the solution is, the solution advances along v. *)
Lemma advances y v c s t : is_solution f y -> 0 <= s <= t ->
  (forall r, s <= r <= t -> c <= dot (f (y r)) v) -> c * (t - s) <= advance y (y s) v t.
Proof.
  intros solves ordered pointing.
  destruct (mean_value (advance y (y s) v) (fun r => dot (f (y r)) v) s t (proj2 ordered))
    as (r & between & mean).
  - intros r ?. apply advance_slope; [assumption|lra].
  - intros r ?. apply total_continuous. intro i.
    apply (continuity_pt_comp (fun r => y r i) (fun a => v i * (a - y s i))); [|reg].
    apply solution_continuous; [assumption|lra].
  - replace (advance y (y s) v s) with (0 * total v) in mean by (unfold advance; termwise).
    specialize (pointing r between). nra.
Qed.

Section Lipschitz.
Context (L : R) (positive_L : 0 < L) (lipschitz :
  forall x p, distance (f x) (f p) <= L * distance x p).

Lemma field_near x p v : dot (f p) v - L * distance x p * norm v <= dot (f x) v.
Proof.
  pose proof (cauchy_schwarz (from_to (f x) (f p)) v) as bound.
  replace (dot _ v) with (dot (f p) v - dot (f x) v) in bound by termwise.
  change (norm (from_to _ _)) with (distance (f p) (f x)) in bound. rewrite distance_sym in bound.
  pose proof (lipschitz x p). pose proof (sqrt_pos (dot v v) : 0 <= norm v). nra.
Qed.

(** Around a point where the field has a component along v, it keeps half of that. *)
Lemma field_persists p v : 0 < dot (f p) v ->
  exists e, 0 < e /\ forall x, distance x p < e -> dot (f p) v / 2 <= dot (f x) v.
Proof.
  intro along. pose proof (sqrt_pos (dot v v) : 0 <= norm v). assert (0 <= L * norm v) by nra.
  set (e := dot (f p) v / 2 / (L * norm v + 1)).
  assert (e * (L * norm v + 1) = dot (f p) v / 2) by (unfold e; field; lra).
  exists e. split; [nra|]. intros x near.
  pose proof (field_near x p v). pose proof (distance_nonneg x p). nra.
Qed.

Lemma gronwall_euclidean y z t : is_solution f y -> is_solution f z -> 0 <= t ->
  distance (y t) (z t) <= exp (L * t) * distance (y 0) (z 0).
Proof.
  intros solves_y solves_z nonneg.
  set (gap r := from_to (z r) (y r)). set (g r := dot (gap r) (gap r)).
  set (g' r := 2 * dot (from_to (f (z r)) (f (y r))) (gap r)).
  destruct (mean_value (fun r => exp (- (2 * L) * r) * g r)
              (fun r => exp (- (2 * L) * r) * (g' r - 2 * L * g r)) 0 t nonneg) as (r & _ & mean).
  - intros r [positive _]. apply weighted_slope.
    unfold g', dot at 1. rewrite total_scale. apply total_slope. intro i.
    pose proof (proj2 (solves_y i) r positive). pose proof (proj2 (solves_z i) r positive).
    unfold g, gap, from_to. differentiate. ring.
  - intros r [? _]. apply weighted_continuous, total_continuous. intro i.
    apply (continuity_pt_comp (fun r => gap r i) (fun a => a * a)); [|reg].
    apply (continuity_pt_minus (fun r => y r i)); now apply solution_continuous.
  - assert (slow : g' r - 2 * L * g r <= 0).
    { unfold g', g, gap. rewrite <- distance_squared.
      pose proof (dot_le_distances (f (y r)) (f (z r)) (y r) (z r)).
      pose proof (lipschitz (y r) (z r)). pose proof (distance_nonneg (y r) (z r)). nra. }
    assert (falls : exp (- (2 * L) * t) * g t <= g 0).
    { rewrite Rmult_0_r, exp_0 in mean. pose proof (exp_pos (- (2 * L) * r)).
      assert (exp (- (2 * L) * r) * (g' r - 2 * L * g r) <= 0) by nra. nra. }
    assert (inverse : exp (L * t) * exp (L * t) * exp (- (2 * L) * t) = 1).
    { rewrite <- !exp_plus, <- exp_0. f_equal. ring. }
    apply le_of_squares; [apply Rmult_le_pos; [left; apply exp_pos|apply distance_nonneg]|].
    apply (Rmult_le_compat_l (exp (L * t) * exp (L * t))) in falls; [|nra].
    rewrite <- Rmult_assoc, inverse in falls. unfold g, gap in falls.
    rewrite <- !distance_squared in falls. lra.
Qed.

Lemma depends_continuously y t e : is_solution f y -> 0 <= t -> 0 < e -> exists d, 0 < d /\
  forall z, is_solution f z -> distance (z 0) (y 0) < d -> distance (z t) (y t) < e.
Proof.
  intros solves nonneg positive. pose proof (exp_pos (L * t)).
  exists (e / exp (L * t)). split; [now apply Rdiv_lt_0_compat|]. intros z ? near.
  eapply Rle_lt_trans; [now apply gronwall_euclidean|].
  replace e with (exp (L * t) * (e / exp (L * t))) by (field; lra). nra.
Qed.

(** Otherwise the solution would go on advancing along f(p), at a steady speed. *)
Lemma limit_is_equilibrium y p : is_solution f y -> tends_to y p -> is_equilibrium f p.
Proof.
  intros solves limit. destruct (dot_nonneg (f p)) as [moving|zero].
  2:{ intro i. pose proof (term_le_total n (fun i => f p i * f p i) i ltac:(intro; simpl; nra)).
      unfold dot in zero. simpl in *. nra. }
  exfalso. destruct (field_persists p (f p) moving) as (e & positive & pointing).
  destruct (limit e positive) as [T near].
  set (c := dot (f p) (f p) / 2) in *. assert (0 < c) by (unfold c; lra).
  pose proof (sqrt_pos _ : 0 <= norm (f p)). set (s := Rmax T 0).
  pose proof (Rmax_l T 0 : T <= s). pose proof (Rmax_r T 0 : 0 <= s).
  set (h := (2 * e * norm (f p) + 1) / c).
  assert (c * h = 2 * e * norm (f p) + 1) by (unfold h; field; lra). assert (0 < h) by nra.
  assert (far : c * (s + h - s) <= advance y (y s) (f p) (s + h)).
  { apply advances; [assumption|lra|]. intros r ?. apply pointing, near. lra. }
  assert (advance y (y s) (f p) (s + h) <= norm (f p) * distance (y (s + h)) (y s))
    by apply cauchy_schwarz.
  assert (distance (y (s + h)) (y s) < 2 * e); [|nra].
  pose proof (triangle (y (s + h)) p (y s)) as detour. rewrite (distance_sym p) in detour.
  pose proof (near s ltac:(lra)). pose proof (near (s + h) ltac:(lra)). lra.
Qed.

(** A solution that starts with a component along an exterior normal leaves at once. *)
Lemma invariant_points_inward C y v : is_solution f y -> stays_in C y ->
  exterior_normal C (y 0) v -> dot (f (y 0)) v <= 0.
Proof.
  intros solves stays normal. apply Rnot_lt_le. intro outward.
  destruct (field_persists _ _ outward) as (e & positive & pointing).
  destruct (solution_near y 0 e solves (Rle_refl 0) positive) as (d & ? & near).
  assert (left : dot (f (y 0)) v / 2 * (d / 2 - 0) <= advance y (y 0) v (d / 2)).
  { apply advances; [assumption|lra|]. intros r ?. apply pointing, near. split_Rabs; lra. }
  pose proof (normal _ (stays (d / 2) ltac:(lra))). unfold advance in left. nra.
Qed.

(** Weigh the distance from C by exp(-(L+1)t), and take a time r at which that is at a record high.
    The advance along the normal from the nearest point is then at a record high too. But the field
    at the nearest point has no component along the normal, so that advance is falling. *)
Lemma inward_is_invariant C : is_closed C -> is_convex C ->
  (forall x v, boundary C x -> exterior_normal C x v -> dot (f x) v <= 0) ->
  positively_invariant f C.
Proof.
  intros closed convex inward y solves starts t nonneg.
  destruct (choice (is_nearest C)) as [foot nearest].
  { intro x. apply nearest_exists; eauto. }
  set (gap r := distance (y r) (foot (y r))). set (K := L + 1).
  destruct (Rle_or_lt (gap t) 0) as [->%distance_zero|outside]; [apply nearest|exfalso].
  assert (steady : forall r s, gap r <= distance (y r) (y s) + gap s).
  { intros r s. eapply Rle_trans; [apply nearest, (nearest (y s))|apply triangle]. }
  destruct (record_high (fun r => exp (- K * r) * gap r) t nonneg) as (r & later & away & top).
  - intros r ?. apply weighted_continuous, continuity_iff. intros e positive.
    destruct (solution_near y r e) as (d & ? & near); auto. exists d. split; [assumption|].
    intros h small. replace h with (r + h - r) in small by ring. apply near in small.
    pose proof (steady (r + h) r). pose proof (steady r (r + h)) as back.
    rewrite distance_sym in back. apply Rabs_le_iff. lra.
  - pose proof (proj2 (nearest (y 0)) _ starts : gap 0 <= _) as zero.
    rewrite distance_refl in zero. pose proof (exp_pos (- K * 0)). nra.
  - apply Rmult_lt_0_compat; [apply exp_pos|assumption].
  - set (p := foot (y r)). set (v := from_to p (y r)). pose proof (exp_pos (- K * r)).
    assert (0 < gap r) by nra.
    assert (square : advance y p v r = gap r * gap r) by (symmetry; apply distance_squared).
    pose proof (nearest_normal C convex _ _ (nearest (y r)) : exterior_normal C p v) as normal.
    assert (rising : 0 <= exp (- K * r) * (dot (f (y r)) v - K * advance y p v r)).
    { eapply slope_at_peak; [exact later| |now apply weighted_slope, advance_slope].
      intros s earlier%top. cbv beta. rewrite square.
      assert (advance y p v s <= gap r * gap s).
      { replace (advance y p v s)
          with (dot v (from_to (foot (y s)) (y s)) + dot v (from_to p (foot (y s))))
          by (unfold advance; termwise).
        pose proof (normal _ (proj1 (nearest (y s)))).
        pose proof (dot_le_distances _ _ _ _ :
          dot v (from_to (foot (y s)) (y s)) <= gap r * gap s). lra. }
      pose proof (exp_pos (- K * s)). nra. }
    assert (dot (f p) v <= 0).
    { apply inward; [|assumption]. apply normal_at_boundary with v; [apply nearest| |assumption].
      change (0 < advance y p v r). nra. }
    pose proof (field_near p (y r) v) as close. rewrite distance_sym in close.
    change (dot (f (y r)) v - L * gap r * gap r <= dot (f p) v) in close.
    assert (dot (f (y r)) v - K * advance y p v r < 0) by (unfold K; nra). nra.
Qed.

End Lipschitz.

Lemma solution_exists x : is_lipschitz f -> exists y, is_solution f y /\ y 0 = x.
Proof.
  intros (L & positive & bound)%lipschitz_constant.
  pose proof (sqrt_pos _ : 0 <= @norm n (fun _ => 1)).
  destruct (existence f (L * @norm n (fun _ => 1) + 1) (finite_coordinates n)) with (x := x)
    as (y & start & slopes).
  - nra.
  - intros p q d close i. assert (nonneg : 0 <= d) by (eapply Rle_trans, (close i); apply Rabs_pos).
    pose proof (coordinate_le_distance (f p) (f q) i). specialize (bound p q).
    pose proof (distance_le_coordinates p q d nonneg close). nra.
  - exists y. repeat split; eauto using slope_continuous.
Qed.

Lemma captured (D : point n -> Prop) p e : is_stable D f p -> 0 < e -> exists d, 0 < d /\
  forall y s, is_solution f y -> stays_in D y -> 0 <= s -> distance (y s) p < d ->
  forall t, s <= t -> distance (y t) p < e.
Proof.
  intros stable positive. destruct (stable e positive) as (d & ? & holds).
  exists d. split; [assumption|]. intros y s solves inside nonneg near t later.
  replace t with (s + (t - s)) by ring. apply (holds (fun t => y (s + t))).
  - now apply solution_later.
  - intros r ?. apply inside. lra.
  - now rewrite Rplus_0_r.
  - lra.
Qed.

End Solutions.

Lemma omega_limit_of_convergent n (y : R -> point n) p x : tends_to y p -> omega_limit y x -> x = p.
Proof.
  intros limit returns. apply distance_zero, le_epsilon. intros e positive.
  destruct (limit (e / 2)) as [T near]; [lra|].
  destruct (returns (e / 2) T) as (t & ?%near & close); [lra|].
  rewrite distance_sym in close. pose proof (triangle x (y t) p). lra.
Qed.
