(** * Two finite certificates about the starts that end in consensus

    One shows that they fill a cube, and the other that they have measure zero. They are the
    formulas [collapses] and [abandoned] of logic/basins.py. *)

From CTWM Require Export Order Null Cube Refute.

Section Basins.
Context {V : population} (W : network V).
Implicit Types (x : V -> R) (y : R -> V -> R) (C side : V -> Prop) (i j k r : V).

Definition collapses x := (forall i j, i = j \/ x i <> x j) /\ exists k, forall i, med W x i = x k.

Definition supports_itself C := forall i, C i -> 1 / 2 <= mass W i C.
Definition holds_group side :=
  exists C, (exists i, C i) /\ (forall i, C i -> side i) /\ supports_itself C.
Definition drags side r :=
  supports_itself (fun j => side j \/ j = r) /\ forall j, j <> r -> ~ side j ->
  1 / 2 < mass W j side.

Definition abandoned r :=
  supports_itself (fun j => j = r) /\ (exists j, j <> r) /\ supports_itself (fun j => j <> r) /\
  forall low, ~ low r ->
    let high j :=
      j <> r /\ ~ low j in (holds_group low \/ drags low r) \/ (holds_group high \/ drags high r).

Lemma least_positive {I} (f : I -> R) (S : I -> Prop) :
  finite I -> (forall a, S a -> 0 < f a) -> exists c, 0 < c /\ forall a, S a -> c <= f a.
Proof.
  intros fin positive. destruct (classic (exists a, S a)) as [some|none].
  - destruct (argmax S (fun a => - f a) fin some) as (a & ? & least). exists (f a). split; [auto|].
    intros b ?%least. lra.
  - exists 1. split; [lra|]. intros a ?. elim none. eauto.
Qed.

(** ** Collapse *)

(** The curve m + (x - m) exp (-t) keeps the order, so it is the trajectory. *)
Lemma common_median_attracts x k : (forall i, med W x i = x k) -> ends_in_consensus W x.
Proof.
  intro common. set (y t j := x k + (x j - x k) * exp (-1 * t)).
  assert (straight : forall t, 0 <= t -> free W x t = y t).
  { intro t. apply flow_unique, solves_is_forward. rewrite free_velocity. split.
    - extensionality j. unfold y. rewrite Rmult_0_r, exp_0. ring.
    - intros s j. rewrite (med_order W x (y s) j k); [unfold y; differentiate; ring| |apply common].
      intros a b. unfold y. pose proof (exp_pos (-1 * s)). split; nra. }
  enough (ends : forall j, limsup (fun t => free W x t j) = x k) by (intros i j; now rewrite !ends).
  intro j. apply limsup_of_convergent. intros e positive.
  apply (eventually_both _ _ _ (eventually_after 0)
    (decay_vanishes (x j - x k) 0 (-1) 0 ltac:(lra) e positive)).
  intros t ? ?%Rabs_def2. rewrite straight by lra. unfold y. rewrite Rplus_0_r in *.
  apply Rabs_def1; simpl in *; lra.
Qed.

Theorem collapse x : collapses x -> ~ consensus_is_null W.
Proof.
  intros [different [k common]].
  destruct (least_positive (fun '(i, j) => x j - x i) (fun '(i, j) => x i < x j))
    as (gap & ? & apart).
  { exists (list_prod (nodes V) (nodes V)). intros []. apply in_prod; apply all_listed. }
  { intros []. lra. }
  apply (cube_not_null _ (Build_cube V x (gap / 2))); [simpl; lra|]. intros x' inside.
  apply (common_median_attracts x' k). intro i. apply (med_order W x), common. intros a b.
  generalize (inside a), (inside b), (apart (a, b)), (apart (b, a)). simpl.
  destruct (different a b) as [->|]; lra.
Qed.

(** ** Abandonment. Opinions are measured from that of node r, upwards or downwards. *)

Definition follows_medians y := forall t i, has_slope (fun s => y s i) t (med W (y t) i - y t i).
Definition stays_negative y := exists i b T, 0 < b /\ forall t, T <= t -> y t i <= - b.

Lemma med_measured x c s i :
  s = 1 \/ s = -1 -> med W (fun j => s * (x j - c)) i = s * (med W x i - c).
Proof.
  assert (shifted : forall z x d, (forall j, z j = x j + d) -> med W z i = med W x i + d).
  { intros z z' d same. apply Rle_antisym; [apply med_monotone; intro; rewrite same; lra|].
    enough (med W z' i <= med W z i + - d) by lra. apply med_monotone. intro. rewrite same. lra. }
  intros [-> | ->]; [rewrite (shifted _ x (- c)) by (intro; ring); ring|].
  rewrite (shifted _ (fun j => - x j) c) by (intro; ring).
  generalize (lowest_le_highest W x i). rewrite !med_clamps. unfold lowest_median.
  replace (fun j => - - x j) with x by (extensionality j; ring). cases; lra.
Qed.

Lemma med_held_down C x b i :
  supports_itself C -> C i -> (forall j, C j -> x j <= b) -> med W x i <= b.
Proof.
  intros support inside below.
  assert (low : lowest_median W x i <= b);
    [|generalize (below i inside), low; rewrite med_clamps; cases; lra].
  apply lowest_median_spec. pose proof (support i inside). pose proof (mass_not W i C).
  enough (mass W i (fun j => b < x j) <= mass W i (fun j => ~ C j)) by lra.
  apply mass_le. intros j ? ?%below. lra.
Qed.

Lemma group_held_down y C b s t i : follows_medians y -> supports_itself C -> s <= t ->
  (forall j, C j -> y s j <= b) -> C i -> y t i <= b.
Proof.
  intros slopes support later below. revert i.
  apply (stays_below y _ C b s t (finite_nodes V) (fun s j _ => slopes s j) later below).
  intros r j _ inside leads _. pose proof (med_held_down C _ _ j support inside leads). lra.
Qed.

Lemma negative_group y C T : follows_medians y -> (exists i, C i) -> supports_itself C ->
  (forall j, C j -> y T j < 0) -> stays_negative y.
Proof.
  intros slopes [i inside] support negative.
  destruct (least_positive (fun j => - y T j) C (finite_nodes V)) as (b & ? & below);
    [intros j ?%negative; lra|].
  exists i, b, T. split; [assumption|]. intros t ?. apply (group_held_down y C _ T); auto.
  intros j ?%below. lra.
Qed.

Lemma dragged_down y i a t : follows_medians y -> 0 <= t ->
  (forall s, 0 <= s -> exp s * med W (y s) i <= - a) -> exp t * y t i <= y 0 i - a * t.
Proof.
  intros slopes later pulled. pose proof (fun s => slopes s i).
  enough (falls : exp t * y t i + a * t <= exp 0 * y 0 i + a * 0) by (rewrite exp_0 in falls; lra).
  apply (never_rises (fun s => exp s * y s i + a * s) (fun s => exp s * med W (y s) i + a));
    [assumption| |].
  - intros s _. differentiate. ring.
  - intros s ?. specialize (pulled s). lra.
Qed.

(** The side stays below -a exp (-t), so the others stay below (b - a t) exp (-t), and cross 0. *)
Lemma side_escapes y side r : follows_medians y -> y 0 r = 0 -> (exists j, j <> r) ->
  supports_itself (fun j => j <> r) -> (forall j, side j -> y 0 j < 0) ->
  holds_group side \/ drags side r -> stays_negative y.
Proof.
  intros slopes origin others rest negative [(C & ? & ? & ?)|[support listen]];
    [apply (negative_group y C 0); auto|].
  destruct (least_positive (fun j => - y 0 j) side (finite_nodes V)) as (a & ? & below);
    [intros j ?%negative; lra|].
  assert (low : forall t j, 0 <= t -> side j -> exp t * y t j <= - a).
  { intros t j ? inside.
    eapply Rle_trans; [apply (dragged_down y j 0); auto|specialize (below j inside); lra].
    intros s ?. enough (med W (y s) j <= 0) by (pose proof (exp_pos s); nra).
    apply (med_held_down _ _ _ _ support); [auto|]. intro k.
    apply (group_held_down y _ 0 0 s k slopes support); [assumption|].
    intros l [?%negative| ->]; lra. }
  destruct (finite_bound (y 0) (finite_nodes V)) as (b & ? & bound).
  set (T := (b + 1) / a). assert (a * T = b + 1) by (unfold T; field; lra).
  assert (later : 0 <= T) by nra.
  apply (negative_group y (fun j => j <> r) T); auto. intros j other. pose proof (exp_pos T).
  destruct (classic (side j)) as [inside|outside]; [specialize (low T j later inside); nra|].
  enough (exp T * y T j <= y 0 j - a * T)
    by (pose proof (bound j); pose proof (Rle_abs (y 0 j)); nra).
  apply dragged_down; auto. intros s nonneg. apply Rnot_lt_le. intro high.
  apply (Rlt_not_le _ _ (listen j other outside)).
  eapply Rle_trans, (proj1 (proj2 (proj1 (med_spec W (y s) j)))).
  apply mass_le. intros k ?%(low s k nonneg). pose proof (exp_pos s). nra.
Qed.

Lemma ties_are_null r (l : list V) : null (fun x => exists j, In j l /\ j <> r /\ x j = x r).
Proof.
  assert (plane : forall i, null (fun x => i <> r /\ x i = x r)).
  { intro i. apply (thin_closed_null _ (fun j => j = i)).
    - intros z near. split; [now destruct (near 1 Rlt_0_1) as (? & [] & _)|].
      apply Rle_antisym; apply le_epsilon; intros e ?;
        (destruct (near (e / 2)) as (x & [_ tie] & close); [lra|]);
        generalize (close i), (close r); rewrite !Rabs_le_iff; lra.
    - intros x c ? [? ?] [_ tie]. rewrite ite_true, ite_false in tie by auto. lra. }
  induction l as [|i l IH]; [apply (null_subset _ _ (plane r)); now intros x (j & [] & _)|].
  apply (null_union _ _ _ (plane i) IH). intros x (j & [->|] & ?); eauto.
Qed.

Theorem abandonment r : abandoned r -> consensus_is_null W.
Proof.
  intros (firm & others & rest & splits). apply (null_subset _ _ (ties_are_null r (nodes V))).
  intros x consensus. apply NNPP. intro no_tie. set (y s t j := s * (free W x t j - x r)).
  assert (start : forall s j, y s 0 j = s * (x j - x r))
    by (intros; unfold y; now rewrite flow_start).
  assert (slopes : forall s, s = 1 \/ s = -1 -> follows_medians (y s)).
  { intros s ? t i. unfold y. rewrite med_measured by assumption. pose proof (free_slope W x t i).
    differentiate. ring. }
  assert (still : forall t, 0 <= t -> free W x t r = x r).
  { intros t ?. assert (held : forall s, s = 1 \/ s = -1 -> y s t r <= 0).
    { intros s ?. apply (group_held_down _ (fun j => j = r) 0 0); auto. intros j ->. rewrite start.
      lra. }
    generalize (held 1), (held (-1)). unfold y. lra. }
  assert (escapes : stays_negative (y 1) \/ stays_negative (y (-1))).
  { destruct (splits (fun j => x j < x r)) as [away|away]; [lra|left|right]; revert away;
      (apply side_escapes; [auto|rewrite start; ring|assumption..|]); intro j; rewrite start;
        [lra|].
    intros [? ?]. apply NNPP. intro. apply no_tie. exists j.
    repeat split; [apply all_listed|assumption|lra]. }
  destruct (free_bounded W x) as [B bounded].
  assert (ends : forall i, is_limsup (fun t => free W x t i) (limsup (fun t => free W x t r))).
  { intro i. rewrite (consensus r i). apply (limsup_spec _ (- B) B 0). intros.
    now apply Rabs_le_iff, bounded. }
  destruct escapes as [(i & b & T & ? & away)|(i & b & T & ? & away)]; destruct (above_both T 0)
    as (S & ? & ?);
    [lapply (is_limsup_le _ _ _ _ (- b) S (ends i) (ends r))
      |lapply (is_limsup_le _ _ _ _ (- b) S (ends r) (ends i))];
    try lra; intros t ?; generalize (away t), (still t); unfold y; lra.
Qed.

Lemma consensus_is_null_ok a b :
  is_truth a (exists r, abandoned r) -> is_truth b (exists x, collapses x) ->
  is_truth match a with
           | Known true => Known true
           | _ => match b with Known true => Known false | _ => Beyond end
           end
    (consensus_is_null W).
Proof.
  destruct a as [[]| |]; [intros [r ?%abandonment]; easy|..];
    destruct b as [[]| |]; try easy; now intros _ [x ?%collapse].
Qed.

End Basins.

Ltac rare_word ::= eapply consensus_is_null_ok.
