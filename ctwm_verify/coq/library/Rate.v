(** * Convergence is exponential

    Every trajectory converges, and no distance grows, so convergence is uniform on a cube.
    Seen from
    its limit, every trajectory is a scaled copy of one in a fixed cube: a wide gap between limiting
    opinions is never crossed, so it can be narrowed. So one time halves every distance. *)

From CTWM Require Export Flow Null Order General.

Section Rate.
Context {V : population} (W : network V).
Implicit Types (x z : V -> R) (i j k : V).

Definition within d x z := forall j, Rabs (x j - z j) <= d.
Definition rests z := forall t, 0 <= t -> free W z t = z.
Definition ends_at x z := forall e, 0 < e -> exists T, forall t, T <= t -> within e (free W x t) z.

Lemma stays_within d x z t : 0 <= t -> within d x z -> within d (free W x t) (free W z t).
Proof.
  intros later near i. apply Rabs_le_iff.
  enough (free W x t i <= free W z t i + d /\ free W z t i <= free W x t i + d) by lra.
  split; apply free_monotone; auto; intro j; generalize (near j); rewrite Rabs_le_iff; lra.
Qed.

Lemma stays_near d x z s t :
  rests z -> s <= t -> within d (free W x s) z -> within d (free W x t) z.
Proof.
  intros still ? near%(stays_within _ _ _ (t - s)); [|lra].
  now rewrite still, flow_restart, Rplus_minus in near by lra.
Qed.

Lemma rests_is_equilibrium z i : rests z -> med W z i = z i.
Proof.
  intro still. pose proof (free_slope W z 0 i) as slope. rewrite flow_start in slope.
  apply (slope_when_flat _ (z i) 0 1) in slope; [lra..| |lra]. intros r [? _]. now rewrite still.
Qed.

(** ** Every trajectory converges

    The distance moved in a time h tends to 0. A node cannot move far in each of many spells, since
    it is bounded; and once it has moved little, it needs for ever to catch up with the fastest. *)

Section Moves.
Context (x : V -> R) (h : R) (positive : 0 < h).

Definition moves_at_most b s := within b (free W x (s + h)) (free W x s).

Lemma moves_later b s t : s <= t -> moves_at_most b s -> moves_at_most b t.
Proof.
  intros ? near%(stays_within _ _ _ (t - s)); [|lra].
  rewrite !flow_restart, Rplus_minus in near by lra.
  now replace (s + h + (t - s)) with (t + h) in near by ring.
Qed.

Lemma lag_persists b sign i s t : sign = 1 \/ sign = -1 -> s <= t -> moves_at_most b s ->
  let lag r := exp r * (sign * (free W x (r + h) i - free W x r i) - b) in lag t <= lag s.
Proof.
  intros signed later slow lag.
  apply (never_rises lag (fun r =>
    exp r * (sign * (med W (free W x (r + h)) i - med W (free W x r) i) - b)) s t later).
  - intros r _. pose proof (free_slope W x r i).
    assert (has_slope (fun r => free W x (r + h) i) r
              (med W (free W x (r + h)) i - free W x (r + h) i)).
    { eapply slope_eq; [apply flow_slope_at with (b := 1); differentiate; ring|].
      rewrite free_velocity. ring. }
    unfold lag. differentiate. ring.
  - intros r ?. pose proof (exp_pos r).
    pose proof (heard_nonexpansive W median _ _ b i (moves_later b s r ltac:(lra) slow)) as near.
    apply Rabs_le_iff in near. simpl in near. destruct signed as [-> | ->]; nra.
Qed.

Lemma some_short_move (g : R -> R) c s n : g (s + INR n * h) - g s < INR n * c ->
  exists r, s <= r <= s + INR n * h /\ g (r + h) - g r < c.
Proof.
  induction n as [|n IH]; [simpl; rewrite Rmult_0_l, Rplus_0_r; lra|]. rewrite S_INR.
  replace (s + _ * h) with (s + INR n * h + h) by ring. intro short. pose proof (pos_INR n).
  destruct (Rlt_dec (g (s + INR n * h) - g s) (INR n * c)) as [(r & ? & ?)%IH|].
  - exists r. lra.
  - exists (s + INR n * h). nra.
Qed.

Lemma moves_shrink e : 0 < e -> exists gain, 0 < gain /\ forall b s,
  e <= b -> 0 <= s -> moves_at_most b s -> exists t, 0 <= t /\ moves_at_most (b - gain) t.
Proof.
  intro small. destruct (free_bounded W x) as [B bounded].
  destruct (fraction_below (4 * B) e small) as (n & ? & many).
  assert (4 * B / INR n * INR n = 4 * B) by (field; lra). assert (0 < INR n * h) by nra.
  pose proof (exp_pos (- (INR n * h))) as fades. set (gain := e / 2 * exp (- (INR n * h))).
  exists gain. split; [unfold gain; nra|]. intros b s large nonneg slow.
  set (t := s + INR n * h). assert (later : 0 <= t) by (unfold t; lra).
  exists t. split; [assumption|]. intro i. apply Rabs_le_iff.
  enough (both : forall sign, sign = 1 \/ sign = -1 ->
            sign * (free W x (t + h) i - free W x t i) <= b - gain)
    by (generalize (both 1), (both (-1)); lra).
  intros sign signed.
  destruct (some_short_move (fun r => sign * free W x r i) (e / 2) s n)
    as (r & [after before] & short).
  { generalize (bounded s i nonneg), (bounded t i later). rewrite !Rabs_le_iff. fold t.
    assert (4 * B < INR n * e) by nra. destruct signed as [-> | ->]; lra. }
  pose proof (lag_persists b sign i r t signed before (moves_later b s r after slow)) as lags.
  assert (exp t * gain = exp s * (e / 2)).
  { unfold gain, t. rewrite exp_plus, exp_Ropp. field. apply Rgt_not_eq, exp_pos. }
  pose proof (exp_le _ _ after). pose proof (exp_pos s). pose proof (exp_pos t). cbv beta zeta in *.
  assert (exp r * (sign * (free W x (r + h) i - free W x r i) - b) <= exp r * - (e / 2))
    by (apply Rmult_le_compat_l; lra).
  apply Rmult_le_reg_l with (exp t); nra.
Qed.

Lemma moves_vanish e : 0 < e -> exists s, moves_at_most e s.
Proof.
  intro small. destruct (moves_shrink e small) as (gain & ? & shrinks).
  assert (weaken : forall a b s, moves_at_most a s -> a <= b -> moves_at_most b s).
  { intros a b s slow ? j. now apply Rle_trans with a. }
  assert (descent :
    forall n s, 0 <= s -> moves_at_most (e + INR n * gain) s -> exists s, moves_at_most e s).
  { induction n as [|n IH]; intros s ? slow; [exists s; apply (weaken _ _ _ slow); simpl; lra|].
    rewrite S_INR in slow. pose proof (pos_INR n).
    apply shrinks in slow as (t & ? & slow); [|nra|easy].
    apply (IH t); [assumption|apply (weaken _ _ _ slow); lra]. }
  destruct (finite_bound (fun j => free W x (0 + h) j - free W x 0 j) (finite_nodes V))
    as (b & _ & first).
  destruct (fraction_below b gain) as (n & ? & ?); [assumption|].
  assert (b / INR n * INR n = b) by (field; lra).
  apply (descent n 0); [lra|]. apply (weaken b _ _ first). nra.
Qed.

End Moves.

Theorem every_start_converges x : exists z, rests z /\ ends_at x z.
Proof.
  destruct (free_bounded W x) as [B bounded].
  destruct (limit_point_exists (free W x) B (finite_nodes V) bounded) as [z returns].
  assert (still : rests z).
  { intros h [positive|<-]; [|apply flow_start]. extensionality i.
    apply Rle_antisym; apply le_epsilon; intros e ?;
      (destruct (moves_vanish x h positive (e / 3)) as [s slow]; [lra|]);
      (destruct (returns (e / 3) s) as (t & later & near); [lra|]);
      generalize (near i), (moves_later x h _ s t later slow i),
        (stays_within _ _ _ h (Rlt_le _ _ positive) near i);
      rewrite flow_restart, !Rabs_le_iff by lra; lra. }
  exists z. split; [assumption|]. intros e small. destruct (returns e 0 small) as (s & _ & near).
  exists s. intros t later. exact (stays_near _ _ _ s t still later near).
Qed.

(** ** One time serves for all starts in a cube *)

Lemma uniform_on_cube B : exists T, 0 < T /\ forall x z,
  (forall j, Rabs (x j) <= B) -> ends_at x z -> within (1 / 2) (free W x T) z.
Proof.
  apply NNPP. intro never.
  destruct (choice (fun T x => 0 < T -> (forall j, Rabs (x j) <= B) /\
              exists z, ends_at x z /\ ~ within (1 / 2) (free W x T) z)) as [slow bad].
  { intro T. apply NNPP. contradict never. exists T. split.
    - apply NNPP. contradict never. now exists (fun _ => 0).
    - intros x z ? ?. apply NNPP. contradict never. exists x. eauto. }
  destruct (limit_point_exists (fun t => slow (t + 1)) B (finite_nodes V)) as [p returns].
  { intros t j ?. apply bad. lra. }
  destruct (every_start_converges p) as (q & _ & ends), (ends (1 / 12)) as [S arrived]; [lra|].
  destruct (above_both S 0) as (U & ? & ?), (returns (1 / 12) U) as (t & ? & near); [lra|].
  destruct (bad (t + 1)) as (_ & z & ends_z & []); [lra|].
  destruct (ends_z (1 / 12)) as [T close]; [lra|]. destruct (above_both T U) as (r & late & ?).
  intro j.
  generalize (stays_within _ _ _ (t + 1) ltac:(lra) near j), (arrived (t + 1) ltac:(lra) j),
    (stays_within _ _ _ r ltac:(lra) near j), (arrived r ltac:(lra) j), (close r late j).
  rewrite !Rabs_le_iff. lra.
Qed.

(** ** Narrowing the gaps: those under 3 stay as they are, and the others stay at least 3 *)

Lemma narrowed z n : forall l, (length l <= n)%nat -> exists z',
  forall i, In i l -> 0 <= z' i <= 3 * INR n /\
    forall j, In j l -> z j <= z i -> Rmin (z i - z j) 3 <= z' i - z' j <= z i - z j.
Proof.
  induction n as [|n IH]; intros [|a l] short; try (exists z; easy).
  destruct (argmax (fun j => In j (a :: l)) z (finite_nodes V)) as (top & listed & highest);
    [exists a; now left|].
  pose proof (fun i j => excluded_middle_informative (i = j)) as same.
  set (rest := remove same top (a :: l)). pose proof (remove_length_lt same _ _ listed).
  destruct (IH rest) as [z' good]; [unfold rest; lia|]. rewrite S_INR. pose proof (pos_INR n).
  assert (lower : forall j, In j (a :: l) -> j <> top -> In j rest)
    by (intros; now apply in_in_remove).
  destruct (classic (exists j, In j rest)) as [some|none].
  - destruct (argmax _ z (finite_nodes V) some) as (next & inside & second).
    pose proof (highest next (proj1 (in_remove _ _ _ _ inside))).
    destruct (good next inside) as [? below].
    exists (fun j => ite (j = top) (z' next + Rmin (z top - z next) 3) (z' j)). intros i Hi.
    pose proof (highest i Hi). destruct (same i top) as [->|Ri%(lower i Hi)].
    + rewrite ite_true by easy. split; [cases; lra|]. intros j Hj _.
      destruct (same j top) as [->|other]; [rewrite ite_true by easy; cases; lra|].
      rewrite ite_false by easy. pose proof (second j (lower j Hj other)) as lowly.
      generalize (below j (lower j Hj other) lowly). cases; lra.
    + rewrite ite_false by now apply in_remove in Ri. destruct (good i Ri) as [? spaced].
      split; [lra|]. intros j Hj ?. destruct (same j top) as [->|other]; [|rewrite ite_false; auto].
      rewrite ite_true by easy. pose proof (second i Ri). generalize (below i Ri ltac:(lra)).
      cases; lra.
  - assert (only : forall j, In j (a :: l) -> j = top) by (intros j ?; apply NNPP; eauto).
    exists (fun _ => 0). intros i ->%only. split; [lra|]. intros j ->%only _. cases; lra.
Qed.

Lemma copy_follows_medians z z' (e : V -> R) d i : 0 < d -> (forall j, med W z j = z j) ->
  (forall a b, z b / d <= z a / d ->
  Rmin (z a / d - z b / d) 3 <= z' a - z' b <= z a / d - z b / d) ->
  within d e z ->
  let copy j := z' j + / d * (e j - z j) in med W copy i - copy i = / d * (med W e i - e i).
Proof.
  intros positive level spaced near copy. pose proof (Rinv_0_lt_compat d positive).
  assert (scaled : forall a b, Rabs (a - b) <= d -> -1 <= / d * a - / d * b <= 1).
  { intros a b ?%Rabs_le_iff. pose proof (Rinv_l d ltac:(lra)). nra. }
  destruct (med_held W e i) as [k held]. rewrite (med_order W e copy i k), <- held; [| |easy].
  - pose proof (heard_nonexpansive W median _ _ d i near) as close. simpl in close.
    rewrite level, <- held in close. apply scaled in close.
    generalize (scaled _ _ (near k)), (spaced i k), (spaced k i). unfold copy. cases; lra.
  - intros a b. apply iff_trans with (/ d * e a < / d * e b); [split; nra|].
    generalize (scaled _ _ (near a)), (scaled _ _ (near b)), (spaced a b), (spaced b a).
    unfold copy. cases; lra.
Qed.

Lemma halving_time : exists T, 0 < T /\ forall x z d,
  0 < d -> rests z -> ends_at x z -> within d x z -> within (d / 2) (free W x T) z.
Proof.
  destruct (uniform_on_cube (3 * INR (length (nodes V)) + 1)) as (T & later & halves).
  exists T. split; [assumption|]. intros x z d positive still ends near.
  destruct (narrowed (fun j => z j / d) _ (nodes V) (le_n _)) as [z' good].
  set (copy t j := z' j + / d * (free W x t j - z j)).
  assert (measure :
    forall c t j, Rabs (copy t j - z' j) <= c <-> Rabs (free W x t j - z j) <= d * c).
  { intros c t j. replace (free W x t j - z j) with (d * (copy t j - z' j))
      by (unfold copy; field; lra).
    rewrite Rabs_mult, (Rabs_pos_eq d) by lra. split; nra. }
  assert (is_flow : forall t, 0 <= t -> free W (copy 0) t = copy t).
  { assert (slopes :
      forall t i, has_slope (fun t => copy t i) t (/ d * (med W (free W x t) i - free W x t i))).
    { intros t i. pose proof (free_slope W x t i). unfold copy. differentiate. ring. }
    intro t. apply flow_unique, solves_forward_of; eauto using slope_continuous.
    intros r i ?. rewrite free_velocity. eapply slope_eq; [apply slopes|]. symmetry.
    apply copy_follows_medians; [assumption|auto using rests_is_equilibrium| |].
    - intros a b. apply good; apply all_listed.
    - apply (stays_near _ _ _ 0); [assumption|lra|now rewrite flow_start]. }
  intro j. replace (d / 2) with (d * (1 / 2)) by field. apply measure. rewrite <- is_flow by lra.
  apply halves.
  - intro k. destruct (good k (all_listed V k)) as [? _].
    assert (Rabs (copy 0 k - z' k) <= 1) as ?%Rabs_le_iff; [|apply Rabs_le_iff; lra].
    apply measure. now rewrite flow_start, Rmult_1_r.
  - intros e ?. destruct (ends (d * e)) as [S close]; [nra|].
    destruct (above_both S 0) as (U & ? & ?).
    exists U. intros t ? k. rewrite is_flow by lra. apply measure, close. lra.
Qed.

End Rate.

Theorem exponential_rate_holds : exponential_rate.
Proof.
  intros V W. destruct (halving_time W) as (T & later & halves). pose proof ln_lt_2.
  exists (ln 2 / T). split; [apply Rdiv_lt_0_compat; lra|]. intro x.
  destruct (every_start_converges W x) as (z & still & ends).
  exists z. split; [auto using rests_is_equilibrium|]. intros d near t i nonneg.
  destruct (Rle_trans _ _ _ (Rabs_pos _) (near i)) as [positive|<-].
  2:{ rewrite Rmult_0_r. apply (stays_near W _ _ _ 0); auto. now rewrite flow_start. }
  assert (rounds : forall k, within (exp (- ln 2 * INR k) * d) (free W x (INR k * T)) z).
  { induction k as [|k IH];
      [simpl; now rewrite Rmult_0_r, Rmult_0_l, exp_0, Rmult_1_l, flow_start|].
    rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l, <- flow_restart by lra.
    replace (exp _ * d) with (exp (- ln 2 * INR k) * d / 2)
      by (rewrite Rmult_plus_distr_l, Rmult_1_r, exp_plus, exp_Ropp, exp_ln by lra; field).
    apply halves; auto using Rmult_lt_0_compat, exp_pos. intros e [S close]%ends.
    destruct (above_both (S - INR k * T) 0) as (U & ? & ?). exists U. intros r ?.
    rewrite flow_restart by lra. apply close. lra. }
  destruct (floor_exists (t / T)) as (k & ? & ?); [now apply Rle_mult_inv_pos|].
  assert (t / T * T = t) by (field; lra).
  eapply Rle_trans; [apply (stays_near W _ _ _ (INR k * T) t still ltac:(nra) (rounds k))|].
  apply Rmult_le_compat_r; [lra|]. rewrite <- (exp_ln 2) at 2 by lra. rewrite <- exp_plus.
  apply exp_le.
  replace (- (ln 2 / T) * t) with (- ln 2 * (t / T)) by (field; lra). nra.
Qed.
