(** * The sign of an expression: when it is constant, between two times, at whole numbers, and in
    the limit *)

From Coq Require Import Qminmax.
From CTWM Require Export Calculus Expressions.

Implicit Types (w : world) (m : monomial) (p : expression).

Lemma sign_of_multiple a b s : 0 < a -> has_sign (a * b) s -> has_sign b s.
Proof. destruct s; simpl; nra. Qed.

(** ** Constants

    exp a is at least 1 + a, and is the square of exp (a/2). Rounding down keeps the numbers short,
    and bounds from above come from exp a = 1 / exp (-a). *)

Fixpoint exp_from_below (unit : positive) (halvings : nat) (a : Q) : Q :=
  let b := match halvings with
           | O => (1 + a)%Q
           | S k => let root := exp_from_below unit k (a * (1 # 2)) in (root * root)%Q
           end in
  Z.max 0 (Qfloor (b * (Zpos unit # 1))) # unit.

Lemma rounded_down unit b e : Q2R b <= e -> 0 < e ->
  0 <= Q2R (Z.max 0 (Qfloor (b * (Zpos unit # 1))) # unit) <= e.
Proof.
  intros below positive. pose proof (Qle_Rle _ _ (Qfloor_le (b * (Zpos unit # 1)))) as floor.
  unfold inject_Z in floor. autorewrite with value in floor. revert floor.
  generalize (Qfloor (b * (Zpos unit # 1))). intros z floor. unfold Q2R. cbn [Qnum Qden].
  assert (large : 0 < IZR (Zpos unit)) by now apply IZR_lt.
  pose proof (Rinv_0_lt_compat _ large). pose proof (Rinv_r (IZR (Zpos unit)) ltac:(lra)).
  destruct (Z.max_spec 0 z) as [[?%IZR_lt ->]|[_ ->]]; nra.
Qed.

Lemma exp_from_below_ok unit k : forall a, 0 <= Q2R (exp_from_below unit k a) <= exp (Q2R a).
Proof.
  induction k as [|k IH]; intro a; apply rounded_down; try apply exp_pos; autorewrite with value.
  - apply exp_ineq1_le.
  - specialize (IH (a * (1 # 2))%Q). fold exp_from_below.
    replace (Q2R a) with (Q2R (a * (1 # 2)) + Q2R (a * (1 # 2))) by (rewrite Q2R_mult; lra).
    rewrite exp_plus. nra.
Qed.

(** A lower bound on p / exp top. *)
Fixpoint lower_bound (k : nat) (top : Q) p : result Q :=
  let below := exp_from_below (Pos.shiftl_nat 1 (2 * k)) k in
  match p with
  | [] => Known 0%Q
  | (c, m) :: rest =>
      do b <- lower_bound k top rest;
      match (c ?= 0)%Q with
      | Lt => let inverse := below (top - offset m)%Q in
              match (inverse ?= 0)%Q with Gt => Known (c / inverse + b)%Q | _ => Beyond end
      | _ => Known (c * below (offset m - top) + b)%Q
      end
  end.

Definition all_constant p := forallb (fun '(_, m) => is_constant m) p.

Lemma lower_bound_ok w k top p : all_constant p = true ->
  ensures (lower_bound k top p) (fun b => Q2R b <= exp (- Q2R top) * value w p).
Proof.
  induction p as [|[c m] p IH]; [simpl; lra|]. intros [flat rest]%andb_prop.
  cbn [lower_bound value]. set (unit := Pos.shiftl_nat _ _). step IH. intros b bound.
  rewrite (constant_size w m flat), Rmult_plus_distr_l.
  replace (_ * (Q2R c * _)) with (Q2R c * exp (Q2R (offset m - top)))
    by (rewrite Q2R_minus; unfold Rminus; rewrite exp_plus; ring).
  pose proof (fraction_sign c) as sign. pose proof (exp_from_below_ok unit k (offset m - top)).
  destruct (c ?= 0)%Q; cbn [ensures has_sign] in *; try (rewrite Q2R_plus, Q2R_mult; nra).
  pose proof (exp_from_below_ok unit k (top - offset m)) as [_ below].
  set (inverse := exp_from_below _ _ (top - _)) in *.
  pose proof (fraction_sign inverse) as positive.
  destruct (inverse ?= 0)%Q; try easy. cbn [ensures has_sign] in *.
  rewrite Q2R_plus, Q2R_div by (intros ?%Qeq_eqR; lra).
  apply (Rinv_le_contravar _ _ positive) in below. rewrite <- exp_Ropp in below.
  rewrite Q2R_minus, Ropp_minus_distr in *. unfold Rdiv. nra.
Qed.

Definition shown_positive k p :=
  match lower_bound k
    (fold_right (fun '(_, m) => Qmax (offset m)) (offset (snd (hd (0%Q, one) p))) p) p with
  | Known b => match (b ?= 0)%Q with Gt => true | _ => false end
  | _ => false
  end.

Lemma shown_positive_ok w k p : all_constant p = true -> shown_positive k p = true -> 0 < value w p.
Proof.
  unfold shown_positive. set (top := fold_right _ _ _). intros bound%(lower_bound_ok w k top).
  destruct lower_bound as [b| |]; try easy. pose proof (fraction_sign b).
  pose proof (exp_pos (- Q2R top)).
  destruct (b ?= 0)%Q; try easy. simpl in *. nra.
Qed.

Definition constant_sign p : result comparison :=
  if all_constant p then
    match p with
    | [] => Known Eq
    | [(c, _)] => Known (c ?= 0)%Q
    | _ => first_of (fun k => if shown_positive k p then Known Gt
                              else if all_constant (scale (-1) p) && shown_positive k (scale (-1) p)
                              then Known Lt else Beyond) [12; 40; 128]%nat
    end
  else Beyond.

#[global] Arguments constant_sign : simpl never.

Lemma constant_sign_ok w p : ensures (constant_sign p) (has_sign (value w p)).
Proof.
  unfold constant_sign. destruct (all_constant p) eqn:flat; [|easy].
  destruct p as [|[c m] [|second rest]]; [easy| |].
  - apply andb_prop in flat as [flat _]. simpl. rewrite (constant_size w m flat).
    pose proof (fraction_sign c). pose proof (exp_pos (Q2R (offset m))).
    destruct (c ?= 0)%Q; simpl in *; nra.
  - set (p := _ :: _ :: _) in *. clearbody p. apply ensures_first. intros k _.
    destruct (shown_positive k p) eqn:positive; [now apply (shown_positive_ok w k)|].
    destruct andb eqn:negative; [|easy]. apply andb_prop in negative as [? negative].
    apply (shown_positive_ok w) in negative; [|assumption]. autorewrite with value in negative.
    simpl. lra.
Qed.

Definition sign_at (c : Q) p := do a <- at_time p (constant c); constant_sign a.

Lemma sign_at_ok c p : ensures (sign_at c p) (has_sign (curve p (Q2R c))).
Proof.
  step (at_time_ok (fun _ => 0)). intro a. rewrite value_constant. intros <-.
  apply constant_sign_ok.
Qed.

(** ** Between two times *)

Definition is_smooth p := forallb (fun '(_, m) => Qeq_bool (base m) 1) p.

(** The derivative of exp (-b t) p(t), times exp (b t). *)
Fixpoint derivative (b : Q) p : expression :=
  match p with
  | [] => []
  | (c, m) :: rest =>
      add_term (c * (rate m - b)) m
        (add_term (c * of_nat (power m))
          (Monomial (unknown m) (pred (power m)) (base m) (rate m) (offset m))
           (derivative b rest))
  end.

Lemma derivative_ok b p t : is_smooth p = true ->
  has_slope (curve p) t (curve (derivative b p) t + Q2R b * curve p t).
Proof.
  unfold curve. induction p as [|[c m] p IH]; cbn [derivative value].
  - intros _. differentiate. ring.
  - intros [plain%growth_plain rest%IH]%andb_prop.
    pose proof (derivable_pt_lim_pow t (power m) : has_slope _ _ _).
    unfold size_of at 1. differentiate. autorewrite with value. unfold size_of.
    change (growth (Monomial _ _ _ _ _)) with (growth m). rewrite plain. simpl. ring.
Qed.

(** A constant that p is not below, from the time a to the time b. *)
Definition least_between (a b : Q) p : expression :=
  fold_right (fun '(c, m) =>
    let t := if is_positive c then a else b in
    let s := if eqb (is_positive c) (is_positive (rate m)) then a else b in
    add_term (c * Nat.iter (power m) (Qmult t) 1%Q)
      (Monomial 0 0 1 0 (Qred (rate m * s + offset m)))) [] p.

Lemma least_between_ok a b p t : is_smooth p = true -> 0 <= Q2R a <= t -> t <= Q2R b ->
  curve (least_between a b p) 0 <= curve p t.
Proof.
  intros smooth after before. unfold curve. induction p as [|[c m] p IH]; [simpl; lra|].
  apply andb_prop in smooth as [plain%growth_plain rest%IH]. cbn [least_between fold_right value].
  rewrite value_add_term, constant_size by easy. apply Rplus_le_compat, rest.
  assert (powers : forall q k, Q2R (Nat.iter k (Qmult q) 1%Q) = Q2R q ^ k).
  { induction k as [|k lower]; simpl; now rewrite ?Q2R_whole, ?Q2R_mult, <- ?lower. }
  assert (signs : forall q, if is_positive q then 0 < Q2R q else Q2R q <= 0).
  { intro q. destruct is_positive eqn:positive; [now apply is_positive_ok|].
    rewrite <- (Q2R_whole 0). now apply Qle_Rle, Qle_bool_imp_le, negb_false_iff. }
  unfold size_of. cbn [offset]. autorewrite with value. rewrite plain, powers, Rmult_assoc.
  pose proof (signs c). pose proof (signs (rate m)).
  destruct (is_positive c); [apply Rmult_le_compat_l|apply Rmult_le_compat_neg_l]; try lra;
    (apply Rmult_le_compat;
      [apply pow_le; lra|left; apply exp_pos|apply pow_incr; lra|apply exp_le]);
    destruct (is_positive (rate m)); simpl; nra.
Qed.

Definition is_before (ending : option Q) t :=
  match ending with Some b => t < Q2R b | None => True end.
Definition keeps_sign a ending p s :=
  forall t, Q2R a < t -> is_before ending t -> has_sign (curve p t) s.

Definition sign_by_bounds a ending p : result comparison :=
  let is_above_zero p b :=
    match constant_sign (least_between a b p) with Known Gt => is_smooth p | _ => false end in
  match ending, (a ?= 0)%Q with
  | None, _ | _, Lt => Beyond
  | Some b, _ => if is_above_zero p b then Known Gt
      else if is_above_zero (scale (-1) p) b then Known Lt else Beyond
  end.

Lemma sign_by_bounds_ok a ending p : ensures (sign_by_bounds a ending p) (keeps_sign a ending p).
Proof.
  destruct ending as [b|]; [|easy].
  assert (above :
    forall p t, match constant_sign (least_between a b p) with
                | Known Gt => is_smooth p
                | _ => false
                end = true ->
            0 <= Q2R a < t -> t < Q2R b -> 0 < curve p t).
  { clear p. intros p t shown ? ?.
    pose proof (constant_sign_ok (fun _ => 0) (least_between a b p)) as sign.
    destruct constant_sign as [[]| |]; try easy.
    apply (Rlt_le_trans _ _ _ sign), least_between_ok; [easy|lra..]. }
  unfold sign_by_bounds. pose proof (above p) as up. pose proof (above (scale (-1) p)) as down.
  unfold curve in down. setoid_rewrite value_scale in down. rewrite Q2R_whole in down.
  destruct (match constant_sign (least_between a b p) with Known Gt => _ | _ => _ end),
    (match constant_sign (least_between a b (scale _ p)) with Known Gt => _ | _ => _ end);
    pose proof (fraction_sign a); destruct (a ?= 0)%Q; try easy; intros t ? ?;
    specialize (up t); specialize (down t); unfold curve in *; simpl in *; intuition lra.
Qed.

(** The sign of a sum, from those of its parts. *)
Definition sign_of_sum (s s' : comparison) : result comparison :=
  match s, s' with
  | Eq, s
  | s, Eq => Known s
  | Gt, Gt => Known Gt
  | Lt, Lt => Known Lt
  | _, _ => Beyond
  end.

(** If exp (-b t) p(t) rises, then p is positive after a time at which it is not negative, and
    negative before one at which it is not positive. With b the least rate in p, the derivative has
    one term less, or a lower power. *)
Fixpoint sign_between (fuel : nat) (a : Q) ending p : result comparison :=
  match fuel, p with
  | _, [] => Known Eq
  | O, _ => Beyond
  | S fuel, (_, first) :: _ =>
      let b := fold_right (fun '(_, m) => Qmin (rate m)) (rate first) p in
      otherwise
        (do slope <- if is_smooth p then sign_between fuel a ending (derivative b p) else Beyond;
         otherwise (bind (sign_at a p) (sign_of_sum slope)) (fun _ =>
           match ending with
           | Some z => bind (sign_at z p) (sign_of_sum (CompOpp slope))
           | None => Beyond
           end))
        (fun _ => sign_by_bounds a ending p)
  end.

Lemma sign_between_ok fuel a ending :
  forall p, ensures (sign_between fuel a ending p) (keeps_sign a ending p).
Proof.
  induction fuel as [|fuel IH]; intros [|[d m] rest]; try easy. cbn [sign_between].
  set (b := fold_right _ _ _). set (p := _ :: rest). clearbody b p.
  apply ensures_otherwise; [|apply sign_by_bounds_ok]. destruct is_smooth eqn:smooth; [|easy].
  step IH. intros slope sloping.
  set (weight t := exp (- Q2R b * t)).
  assert (positive : forall t, 0 < weight t) by (intro; apply exp_pos).
  assert (change : forall s t, Q2R a <= s < t -> (forall r, r < t -> is_before ending r) ->
            has_sign (weight t * curve p t - weight s * curve p s) slope).
  { intros s t [? later] early.
    destruct (MVT_cor2 (fun t => weight t * curve p t)
      (fun t => weight t * curve (derivative b p) t) _ _ later)
      as (r & -> & ? & ?).
    - intros r _. pose proof (derivative_ok b p r smooth). unfold weight.
      change derivable_pt_lim with has_slope.
      differentiate. ring.
    - specialize (sloping r ltac:(lra) ltac:(auto)).
      assert (0 < weight r * (t - s)) by (specialize (positive r); nra).
      destruct slope; simpl in *; nra. }
  apply ensures_otherwise.
  - step sign_at_ok. intros start ?. pose proof (positive (Q2R a)).
    destruct slope, start; try easy; intros t ? ?;
      apply (sign_of_multiple (weight t) _ _ (positive t));
      specialize (change (Q2R a) t ltac:(lra) ltac:(destruct ending; simpl in
      *; intros; lra || easy)); simpl in *; nra.
  - destruct ending as [z|]; [|easy]. step sign_at_ok. intros finish ?.
    pose proof (positive (Q2R z)).
    destruct slope, finish; try easy; intros t ? ?;
      apply (sign_of_multiple (weight t) _ _ (positive t));
      simpl in *; specialize (change t (Q2R z) ltac:(lra) ltac:(easy)); nra.
Qed.

(** ** At 0, 1, 2, ...

    Likewise with p(k + 1) - b p(k), where b is the least factor by which a term of p grows. *)

Definition factor m : expression := [(base m, Monomial 0 0 1 0 (rate m))].

Definition least_factor p : expression :=
  fold_right (fun '(_, m) b =>
    match constant_sign (minus (factor m) b) with Known Lt => factor m | _ => b end)
    (factor (snd (hd (0%Q, one) p))) p.

Fixpoint sign_at_counts (fuel : nat) p : result comparison :=
  match fuel, p with
  | _, [] => Known Eq
  | O, _ => Beyond
  | S fuel, _ =>
      let b := least_factor p in
      do next <- at_time p (plus (variable (main_unknown p)) (constant 1)); do grown <- times b p;
      do change <- sign_at_counts fuel (minus next grown); do start <- sign_at 0 p;
      match constant_sign b, change, start with
      | Known Gt, Eq, _ | Known Gt, Gt, Gt | Known Gt, Lt, Lt => Known start
      | _, _, _ => Beyond
      end
  end.

Lemma ensures_all {A B} (r : result A) (P : B -> A -> Prop) :
  (forall b, ensures r (P b)) -> ensures r (fun a => forall b, P b a).
Proof. now destruct r. Qed.

Lemma sign_at_counts_ok fuel :
  forall p, ensures (sign_at_counts fuel p) (fun s => forall k, has_sign (curve p (INR k)) s).
Proof.
  induction fuel as [|fuel IH]; intros [|first rest]; try easy. cbn [sign_at_counts].
  set (p := first :: rest). clearbody p. generalize (least_factor p). intro b.
  step (ensures_all _ _ (fun t => at_time_ok (fun _ => t) p _)). intros next shifted.
  step (ensures_all _ _ (fun t => times_ok (fun _ => t) b p)). intros grown product.
  step IH. intros change changing. step sign_at_ok. intros start starting.
  rewrite Q2R_whole in starting.
  pose proof (ensures_all _ _ (fun t => constant_sign_ok (fun _ => t) b)) as positive.
  destruct (constant_sign b) as [[]| |], change, start;
    try easy; (intro k; induction k as [|k before]; [exact starting|]);
    specialize (changing k); specialize (positive (INR k)); unfold curve at 1 in changing;
    rewrite value_minus, shifted, product in changing; autorewrite with value in changing;
    rewrite S_INR; unfold curve in *; simpl in *; nra.
Qed.

(** ** In the limit *)

Definition eventually (P : R -> Prop) := exists T, forall t, T < t -> P t.
Definition vanishes (f : R -> R) := forall e, 0 < e -> eventually (fun t => Rabs (f t) < e).

Lemma eventually_both (P Q S : R -> Prop) :
  eventually P -> eventually Q -> (forall t, P t -> Q t -> S t) -> eventually S.
Proof. intros [a ?] [b ?] ?. exists (Rmax a b). intros t [? ?]%Rmax_Rlt. auto. Qed.

Lemma eventually_after c : eventually (fun t => c < t).
Proof. now exists c. Qed.

Lemma decay_bound k :
  forall r a, r < 0 -> exists M, forall t, 0 < t -> t ^ k * exp (r * t + a) <= M.
Proof.
  induction k as [|k IH]; intros r a negative.
  - exists (exp a). intros t ?. rewrite Rmult_1_l. left. apply exp_increasing. nra.
  - destruct (IH (r / 2) a) as [M bound]; [lra|]. exists (M / (- r / 2)). intros t positive.
    apply Rmult_le_reg_r with (- r / 2); [lra|]. replace (M / _ * _) with M by (field; lra).
    eapply Rle_trans, (bound t positive).
    replace (r / 2 * t + a) with (r * t + a + - r / 2 * t) by field. rewrite (exp_plus (_ + _)).
    pose proof (Rmult_lt_0_compat _ _ (pow_lt t k positive) (exp_pos (r * t + a))).
    pose proof (exp_ineq1_le (- r / 2 * t)). simpl. nra.
Qed.

Lemma decay_vanishes c k r a : r < 0 -> vanishes (fun t => c * (t ^ k * exp (r * t + a))).
Proof.
  intros negative e positive. destruct (decay_bound (S k) r a negative) as [M bound].
  apply (eventually_both _ _ _ (eventually_after 0) (eventually_after (Rabs c * M / e))).
  intros t ? late.
  specialize (bound t ltac:(lra)). simpl in bound. rewrite Rmult_assoc in bound.
  assert (0 < t ^ k * exp (r * t + a))
    by (apply Rmult_lt_0_compat; [now apply pow_lt|apply exp_pos]).
  rewrite Rabs_mult, (Rabs_pos_eq (_ * _)) by lra. pose proof (Rabs_pos c).
  assert (Rabs c * M / e * e = Rabs c * M) by (field; lra). assert (Rabs c * M < t * e) by nra. nra.
Qed.

Definition push (a : R) w : world := fun v => match v with O => a | S v => w v end.

Definition decays m :=
  match constant_sign (minus (factor m) (constant 1)) with
  | Known Lt => is_positive (base m)
  | _ => false
  end.

Lemma decays_ok m : decays m = true -> growth m < 0.
Proof.
  unfold decays. pose proof (constant_sign_ok (fun _ => 0) (minus (factor m) (constant 1)))
    as small.
  autorewrite with value in small. destruct constant_sign as [[]| |]; try easy.
  intros ?%is_positive_ok.
  simpl in small. rewrite constant_size in small by easy. simpl in small.
  apply exp_lt_inv. unfold growth. rewrite exp_plus, exp_ln, exp_0 by assumption. lra.
Qed.

(** The limit as unknown 0 tends to infinity, in terms of the other unknowns. *)
Fixpoint limit_of p : result expression :=
  match p with
  | [] => Known []
  | (c, m) :: rest =>
      do z <- limit_of rest;
      match is_constant m, unknown m, decays m with
      | true, _, _ => Known ((c, m) :: z)
      | _, S v, _ => Known ((c, Monomial v (power m) (base m) (rate m) (offset m)) :: z)
      | _, O, true => Known z
      | _, _, _ => Beyond
      end
  end.

Lemma limit_of_ok w p :
  ensures (limit_of p) (fun z => vanishes (fun t => value (push t w) p - value w z)).
Proof.
  induction p as [|[c m] p IH]; cbn [limit_of value].
  { intros e ?. exists 0. intros. simpl. now rewrite Rminus_0_r, Rabs_R0. }
  step IH. intros z rest.
  assert (kept : forall m', (forall t, size_of (push t w) m = size_of w m') ->
            vanishes (fun t =>
              Q2R c * size_of (push t w) m + value (push t w) p - value w ((c, m') :: z))).
  { intros m' same e [T near]%rest. exists T. intros t ?%near. simpl. rewrite same.
    split_Rabs; lra. }
  destruct (is_constant m) eqn:flat; [apply kept; intro; now rewrite !constant_size|].
  destruct (unknown m) eqn:time; [|apply kept; intro; unfold size_of; now rewrite time].
  destruct decays eqn:decaying; [|easy]. apply decays_ok in decaying. intros e positive.
  apply (eventually_both _ _ _ (rest (e / 2) ltac:(lra))
           (decay_vanishes (Q2R c) (power m) _ (Q2R (offset m)) decaying (e / 2) ltac:(lra))).
  intro t. unfold size_of. rewrite time. simpl. clear. split_Rabs; lra.
Qed.
