(** * Computing a limit superior

    The time is a new unknown, and each sign that is asked for gets the answer that is true in the
    end. That leaves an expression, whose limit is the result. Along orbits there is an expression
    for each remainder of the count of steps, and the largest of their limits is the result. *)

From CTWM Require Export Limits Cases.

Implicit Types (w env : world) (p : expression) (s : scope).

Lemma limsup_of_convergent f z : vanishes (fun t => f t - z) -> limsup f = z.
Proof.
  intro limit. apply limsup_is. intros e [T near]%limit. split.
  - exists (T + 1). intros t ?. destruct (Rabs_def2 _ _ (near t ltac:(lra))). lra.
  - intro S. destruct (above_both S (T + 1)) as (t & ? & ?). exists t.
    destruct (Rabs_def2 _ _ (near t ltac:(lra))). lra.
Qed.

Lemma limsup_of_runaway f c :
  0 < c -> eventually (fun t => c * t < f t) \/ eventually (fun t => f t < - c * t) ->
  limsup f = f 0 + 1.
Proof.
  intros positive runs. apply ite_false. intros [z limit].
  destruct (limit 1 Rlt_0_1) as [[T below] returns].
  assert (large : eventually (fun t => T <= t /\ Rabs z + 1 < c * t)).
  { apply (eventually_both _ _ _ (eventually_after T) (eventually_after ((Rabs z + 1) / c))).
    intros t ? ?.
    assert ((Rabs z + 1) / c * c = Rabs z + 1) by (field; lra). nra. }
  assert (eventually (fun t => f t < z - 1)) as [S low].
  { destruct runs as [away|away]; apply (eventually_both _ _ _ large away); intros t [?%below far];
      revert far; cases; lra. }
  destruct (returns (S + 1)) as (t & ? & ?). specialize (low t). lra.
Qed.

Definition late_sign p : result comparison :=
  if is_curve_in 0 p then first_of (fun c => sign_between 64 c None p) [0; 1; 4; 16; 64; 1024]%Q
  else Beyond.

Lemma late_sign_ok w p :
  ensures (late_sign p) (fun side => eventually (fun t => has_sign (value (push t w) p) side)).
Proof.
  unfold late_sign. destruct is_curve_in eqn:single; [|easy]. apply ensures_first. intros c _.
  finish sign_between_ok. intros side keeps. exists (Q2R c). intros t ?.
  rewrite (value_curve _ _ _ single). now apply keeps.
Qed.

Definition larger facts p q :=
  do side <- sign facts (minus p q); Known match side with Lt => q | _ => p end.

Lemma larger_ok w facts p q :
  all_hold w facts -> is_number w (larger facts p q) (Rmax (value w p) (value w q)).
Proof. intro. step (sign_ok w). intros []; simpl; rewrite value_minus; cases; lra. Qed.

Definition is_outer count p := forallb (fun '(_, m) => is_constant m || (count <=? unknown m)) p.

Section Tail.
Variables (h : hints) (body : scope -> result expression) (s : scope).

Fixpoint late_form (fuel : nat) facts : result expression :=
  match body (assign 1 variable (open 1 s facts)), fuel with
  | Known p, _ => Known p
  | Asks q, S fuel =>
      if is_outer 1 q then Asks (lower 1 q) else do answer <- late_sign q;
        late_form fuel (Sign q answer :: facts)
  | _, _ => Beyond
  end.

Definition runs_away p :=
  let slope := Qabs.Qabs (coefficient (linear 0) p * (1 # 2)) in
  let c := if Qeq_bool slope 0 then 1%Q else slope in
  match is_positive c, late_sign (add_multiple (- c) (variable 0) p),
    late_sign (add_multiple c (variable 0) p) with
  | true, Known Gt, _ | true, _, Known Lt => true
  | _, _, _ => false
  end.

Definition limit_in_time : result expression :=
  do p <- late_form 400 (lifted_facts 1 s);
  otherwise (limit_of p) (fun _ =>
    if runs_away p then do a <- body (assign 1 (fun _ => []) s);
      Known (plus a (constant 1)) else Beyond).

(** The time is [first + period * k + a], where k is whole, and a is below 1 and must drop out. *)
Definition limit_in_phase first : result expression :=
  let time := plus (progression h first) (variable 1) in
  match body (assign 1 (fun _ => time)
    (open 2 s (Whole 0 true :: Below_one 1 :: lifted_facts 2 s))) with
  | Known p => if equal p (renumber (fun v => match v with O => O | _ => S v end) (lower 1 p))
               then limit_of (lower 1 p) else Beyond
  | Asks q => if is_outer 2 q then Asks (lower 2 q) else Beyond
  | Beyond => Beyond
  end.

Fixpoint largest_limit first others :=
  match others with
  | [] => limit_in_phase first
  | next :: rest => do a <- limit_in_phase first; do b <- largest_limit next rest;
      larger (facts_of s) a b
  end.

Definition limit_superior :=
  otherwise limit_in_time (fun _ => largest_limit (prefix h) (seq (S (prefix h)) (wait h))).

Variables (w env : world) (f : world -> R -> R).
Hypothesis outer : describes s w env.
Hypothesis inner :
  forall s w env, describes s w env -> is_number w (body s) (f (drop 1 env) (env O)).

Lemma body_at s' w' values :
  describes s' w' env -> is_number w' (body (assign 1 values s')) (f env (value w' (values O))).
Proof. intros computes%(assign_ok _ _ _ 1 values)%inner. now rewrite drop_prepend in computes. Qed.

Lemma late_form_ok fuel : forall facts, eventually (fun t => all_hold (push t w) facts) ->
  ensures (late_form fuel facts) (fun p => eventually (fun t => value (push t w) p = f env t)).
Proof.
  assert (known : forall facts p, body (assign 1 variable (open 1 s facts)) = Known p ->
            eventually (fun t => all_hold (push t w) facts) ->
            eventually (fun t => value (push t w) p = f env t)).
  { intros facts p computed [T late]. exists T. intros t true_facts%late.
    pose proof (body_at _ _ variable (reopen_ok s (push t w) env 1 facts outer true_facts))
      as right.
    now rewrite computed, value_variable in right. }
  induction fuel as [|fuel IH]; intros facts late; simpl; destruct body as [p|q|] eqn:computed;
    simpl; eauto.
  destruct is_outer; [easy|]. step (late_sign_ok w). intros answer signed.
  apply IH, (eventually_both _ _ _ late signed). auto using all_hold_cons.
Qed.

Lemma runs_away_ok p : eventually (fun t => value (push t w) p = f env t) -> runs_away p = true ->
  limsup (f env) = f env 0 + 1.
Proof.
  intro form. unfold runs_away. set (c := if Qeq_bool _ 0 then _ else _). clearbody c.
  destruct is_positive eqn:positive; [|easy]. apply is_positive_ok in positive.
  pose proof (late_sign_ok w (add_multiple (- c) (variable 0) p)) as up.
  pose proof (late_sign_ok w (add_multiple c (variable 0) p)) as down.
  destruct (late_sign (add_multiple (- c) _ _)) as [[]| |], (late_sign (add_multiple c _ _))
    as [[]| |]; intros [=];
    apply (limsup_of_runaway _ _ positive);
    first [left; apply (eventually_both _ _ _ form up); intros t <-; autorewrite with value; simpl;
      lra
          |right; apply (eventually_both _ _ _ form down); intros t <-; autorewrite with value;
            simpl; lra].
Qed.

Lemma limit_in_time_ok : is_number w limit_in_time (limsup (f env)).
Proof.
  step late_form_ok; [exists 0; intros; now apply lifted_facts_ok with env|]. intros p form.
  apply ensures_otherwise.
  - finish (limit_of_ok w). intros z limit. symmetry. apply limsup_of_convergent. intros e positive.
    apply (eventually_both _ _ _ form (limit e positive)). now intros t <-.
  - destruct runs_away eqn:runs; [|easy]. rewrite (runs_away_ok p form runs).
    step (body_at s w (fun _ => []) outer). intros a start. simpl. autorewrite with value.
    now rewrite start.
Qed.

Definition in_phase first t := 0 <= t /\ exists k, steps t = (first + k * period h)%nat.
Definition tends_in_phase first z :=
  forall e, 0 < e -> eventually (fun t => in_phase first t -> Rabs (f env t - z) < e).

Lemma limit_in_phase_ok first :
  ensures (limit_in_phase first) (fun z => tends_in_phase first (value w z)).
Proof.
  unfold limit_in_phase. destruct body as [p|q|] eqn:computed; [|now destruct is_outer|easy].
  destruct equal eqn:drops_out; [|easy]. finish (limit_of_ok w). intros z limit.
  intros e [T near]%limit.
  destruct (nat_above T) as [late ?]. exists (INR (first + late * period h) + 1).
  intros t ? [bounds%steps_bounds [k count]]. set (w' := push (INR k) (push (t - INR (steps t)) w)).
  replace (f env t) with (value (push (INR k) w) (lower 1 p)).
  - apply near. enough (INR late <= INR k) by lra. apply le_INR.
    assert (first + late * period h < steps t)%nat by (apply INR_lt; lra). nia.
  - assert (true_facts : all_hold w' (Whole 0 true :: Below_one 1 :: lifted_facts 2 s)).
    { repeat apply all_hold_cons; [now exists k|simpl; lra|now apply lifted_facts_ok with env]. }
    epose proof (body_at _ _ _ (reopen_ok s w' env 2 _ outer true_facts)) as right.
    rewrite computed in right.
    unfold is_number, ensures, progression in right.
    rewrite (equal_value w' _ _ drops_out), value_renumber in right.
    replace (push (INR k) w) with (fun v => w' match v with O => O | _ => S v end)
      by (extensionality v; now destruct v).
    rewrite right. f_equal. autorewrite with value. unfold w', push.
    rewrite count, plus_INR, mult_INR. ring.
Qed.

Lemma largest_limit_ok others : forall first, ensures (largest_limit first others) (fun z =>
  (exists k, tends_in_phase k (value w z)) /\
  forall e, 0 < e ->
  eventually (fun t => forall k, In k (first :: others) -> in_phase k t ->
  f env t <= value w z + e)).
Proof.
  induction others as [|next rest IH]; intro first; cbn [largest_limit].
  - finish limit_in_phase_ok. intros z limit. split; [eauto|]. intros e [T near]%limit. exists T.
    intros t late k [<-|[]] [? ?]%(near t late)%Rabs_def2. lra.
  - step limit_in_phase_ok. intros a limit. step IH. intros b [reached below].
    finish (larger_ok w); [apply outer|]. intros z ->. split; [cases; eauto|]. intros e positive.
    apply (eventually_both _ _ _ (limit e positive) (below e positive)).
    intros t near low k [<-|later] phase;
      [destruct (Rabs_def2 _ _ (near phase))|specialize (low k later phase)]; cases; lra.
Qed.

Theorem limit_superior_ok : is_number w limit_superior (limsup (f env)).
Proof.
  apply ensures_otherwise; [apply limit_in_time_ok|]. finish largest_limit_ok.
  intros z [[first reached] below]. symmetry. apply limsup_is. intros e positive. split.
  - destruct (below e positive) as [T low], (above_both (T + 1) (INR (prefix h))) as (S & ? & ?).
    exists S. intros t ?. pose proof (pos_INR (prefix h)). pose proof (steps_bounds t ltac:(lra)).
    destruct (some_phase (prefix h) (period h) (steps t)) as (k & j & ? & ?);
      [unfold period; lia| |].
    + apply Nat.lt_succ_r, INR_lt. rewrite S_INR. lra.
    + apply (low t ltac:(lra) k); [assumption|split; [lra|eauto]].
  - intro T. destruct (reached e positive) as [S near], (above_both S T)
      as (U & ? & ?), (nat_above U) as [j ?].
    set (t := INR (first + j * period h)).
    assert (INR j <= t) by (apply le_INR; unfold period; nia).
    assert (phase : in_phase first t)
      by (split; [apply pos_INR|exists j; apply steps_of; fold t; lra]).
    exists t. destruct (Rabs_def2 _ _ (near t ltac:(lra) phase)). lra.
Qed.

End Tail.
