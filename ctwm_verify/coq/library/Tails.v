(** * Computing a limit superior

    The time is a new unknown. Each question about it gets the answer that is true in the end, which
    leaves one expression for each phase of the orbits. The largest of their limits is the result. *)

From CTWM Require Export Limits Cases.

Implicit Types (w env : world) (p : expression) (s : scope).

Lemma limsup_of_runaway f c : 0 < c -> eventually (fun t => c * t < f t) \/ eventually (fun t => f t < - c * t) ->
  limsup f = f 0 + 1.
Proof.
  intros positive runs. apply ite_false. intros [z limit]. destruct (limit 1 Rlt_0_1) as [[T below] returns].
  assert (large : eventually (fun t => T <= t /\ Rabs z + 1 < c * t)).
  { apply (eventually_both _ _ _ (eventually_after T) (eventually_after ((Rabs z + 1) / c))). intros t ? ?.
    assert ((Rabs z + 1) / c * c = Rabs z + 1) by (field; lra). nra. }
  assert (eventually (fun t => f t < z - 1)) as [S low].
  { destruct runs as [away|away]; apply (eventually_both _ _ _ large away); intros t [?%below far]; revert far; cases; lra. }
  destruct (returns (S + 1)) as (t & ? & ?). specialize (low t). lra.
Qed.

Definition late_sign p : result comparison :=
  if is_curve_in 0 p then first_of (fun c => sign_after 64 c p) [0; 1; 4; 16; 64; 1024]%Q else Beyond.

Lemma late_sign_ok w p : ensures (late_sign p) (fun side => eventually (fun t => has_sign (value (push t w) p) side)).
Proof.
  unfold late_sign. destruct is_curve_in eqn:single; [|easy]. apply ensures_first. intros c _.
  finish sign_after_ok. intros side later. exists (Q2R c). intro t. rewrite (value_curve _ _ _ single). apply later.
Qed.

Definition larger facts p q := do side <- sign facts (minus p q); Known match side with Lt => q | _ => p end.

Lemma larger_ok w facts p q : all_hold w facts -> is_number w (larger facts p q) (Rmax (value w p) (value w q)).
Proof. intro. step (sign_ok w). intros []; simpl; rewrite value_minus; cases; lra. Qed.

Section Tail.
Variables (h : hints) (body : scope -> result expression) (s : scope).

Fixpoint late_form (fuel : nat) facts : result expression :=
  match body (open 1 s facts), fuel with
  | Known p, _ => Known p
  | Asks (Sign_of q), S fuel =>
      if forallb (fun '(_, m) => is_constant m || (0 <? unknown m)) q then Asks (Sign_of (lower 1 q))
      else do answer <- late_sign q; late_form fuel (Sign q answer :: facts)
  | _, _ => Beyond
  end.

Definition limit_in_phase first :=
  do p <- late_form 400 (Phase (variable 0) first (period h) :: lifted_facts 1 s); limit_of p.

Fixpoint largest_limit first others :=
  match others with
  | [] => limit_in_phase first
  | next :: rest => do a <- limit_in_phase first; do b <- largest_limit next rest; larger (facts_of s) a b
  end.

Definition runs_away : result bool :=
  do p <- late_form 400 (lifted_facts 1 s);
  let c := Qabs.Qabs (coefficient (linear 0) p * (1 # 2)) in
  let c := if Qeq_bool c 0 then 1%Q else c in
  match (c ?= 0)%Q, late_sign (add_multiple (- c) (variable 0) p), late_sign (add_multiple c (variable 0) p) with
  | Gt, Known Gt, _ | Gt, _, Known Lt => Known true
  | _, _, _ => Beyond
  end.

Definition limit_superior : result expression :=
  match largest_limit (prefix h) (seq (S (prefix h)) (wait h)) with
  | Beyond => do _ <- runs_away; do a <- body (assign 1 (fun _ => []) s); Known (plus a (constant 1))
  | r => r
  end.

Variables (w env : world) (f : world -> R -> R).
Hypothesis outer : describes s w env.
Hypothesis inner : forall s w env, describes s w env -> is_number w (body s) (f (drop 1 env) (env O)).

Lemma outer_facts t : all_hold (push t w) (lifted_facts 1 s).
Proof. now apply lifted_facts_ok with env. Qed.

Lemma late_form_ok (When : R -> Prop) fuel : forall facts, eventually (fun t => When t -> all_hold (push t w) facts) ->
  ensures (late_form fuel facts) (fun p => eventually (fun t => When t -> value (push t w) p = f env t)).
Proof.
  assert (known : forall facts p, body (open 1 s facts) = Known p -> eventually (fun t => When t -> all_hold (push t w) facts) ->
            eventually (fun t => When t -> value (push t w) p = f env t)).
  { intros facts p computed [T late]. exists T. intros t ? ?.
    pose proof (inner _ _ _ (open_ok s (push t w) env 1 facts (proj2 outer) ltac:(auto))) as right.
    now rewrite computed, drop_prepend in right. }
  induction fuel as [|fuel IH]; intros facts late; simpl; destruct body as [p|[q|]|] eqn:computed; simpl; eauto.
  destruct forallb; [easy|]. step (late_sign_ok w). intros answer signed.
  apply IH, (eventually_both _ _ _ late signed). auto using all_hold_cons.
Qed.

Definition tends_in_phase first z :=
  forall e, 0 < e -> eventually (fun t => in_phase first (period h) t -> Rabs (f env t - z) < e).

Lemma limit_in_phase_ok first : ensures (limit_in_phase first) (fun z => tends_in_phase first (value w z)).
Proof.
  step (late_form_ok (in_phase first (period h))).
  { exists 0. intros t _ ?. apply all_hold_cons, outer_facts. unfold holds. now rewrite value_variable. }
  intros p form. finish (limit_of_ok w). intros z limit e positive.
  apply (eventually_both _ _ _ form (limit e positive)). now intros t same ? <-%same.
Qed.

Lemma largest_limit_ok others : forall first, ensures (largest_limit first others) (fun z =>
  (exists k, tends_in_phase k (value w z)) /\
  forall e, 0 < e -> eventually (fun t => forall k, In k (first :: others) -> in_phase k (period h) t -> f env t <= value w z + e)).
Proof.
  induction others as [|next rest IH]; intro first; cbn [largest_limit].
  - finish limit_in_phase_ok. intros z limit. split; [eauto|]. intros e [T near]%limit. exists T.
    intros t late k [<-|[]] [? ?]%(near t late)%Rabs_def2. lra.
  - step limit_in_phase_ok. intros a limit. step IH. intros b [reached below].
    finish (larger_ok w); [apply outer|]. intros z ->. split; [cases; eauto|]. intros e positive.
    apply (eventually_both _ _ _ (limit e positive) (below e positive)).
    intros t near low k [<-|later] phase; [destruct (Rabs_def2 _ _ (near phase))|specialize (low k later phase)]; cases; lra.
Qed.

Lemma runs_away_ok : ensures runs_away (fun _ => limsup (f env) = f env 0 + 1).
Proof.
  unfold runs_away. step (late_form_ok (fun _ => True)); [exists 0; auto using outer_facts|]. intros p form.
  cbv zeta. set (c := if Qeq_bool _ 0 then _ else _). clearbody c. pose proof (fraction_sign c) as positive.
  destruct (c ?= 0)%Q; try easy.
  pose proof (late_sign_ok w (add_multiple (- c) (variable 0) p)) as up.
  pose proof (late_sign_ok w (add_multiple c (variable 0) p)) as down.
  destruct (late_sign (add_multiple (- c) _ _)) as [[]| |], (late_sign (add_multiple c _ _)) as [[]| |]; try exact I;
    apply (limsup_of_runaway _ _ positive);
    first [left; apply (eventually_both _ _ _ form up); intros t <-; [|easy]; autorewrite with value; simpl; lra
          |right; apply (eventually_both _ _ _ form down); intros t <-; [|easy]; autorewrite with value; simpl; lra].
Qed.

Theorem limit_superior_ok : is_number w limit_superior (limsup (f env)).
Proof.
  unfold limit_superior. pose proof (largest_limit_ok (seq (S (prefix h)) (wait h)) (prefix h)) as finite.
  destruct largest_limit as [z| |]; [|easy|].
  - destruct finite as [[first reached] below]. symmetry. apply limsup_is. intros e positive. split.
    + destruct (below e positive) as [T low], (above_both (T + 1) (INR (prefix h))) as (S & ? & ?).
      exists S. intros t ?. pose proof (pos_INR (prefix h)). pose proof (steps_bounds t ltac:(lra)).
      destruct (some_phase (prefix h) (period h) (steps t)) as (k & j & ? & ?); [unfold period; lia| |].
      * apply Nat.lt_succ_r, INR_lt. rewrite S_INR. lra.
      * apply (low t ltac:(lra) k); [assumption|split; [lra|eauto]].
    + intro T. destruct (reached e positive) as [S near], (above_both S T) as (U & ? & ?), (nat_above U) as [j ?].
      assert (INR j <= INR (first + j * period h)) by (apply le_INR; unfold period; nia).
      exists (INR (first + j * period h)). split; [lra|].
      destruct (Rabs_def2 _ _ (near (INR (first + j * period h)) ltac:(lra) (whole_in_phase _ _ _))). lra.
  - step runs_away_ok. intros _ ->. step (inner _ _ _ (assign_ok s w env 1 (fun _ => []) outer)). intro a. rewrite drop_prepend.
    intro start. simpl. autorewrite with value. now rewrite start.
Qed.

End Tail.
