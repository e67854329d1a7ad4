(** * The numbers that the evaluator computes with

    An expression is a sum of terms c x^k b^x exp(r x + a), with rational c, b, r and a, where x is
    one of some real unknowns. That covers fractions, linear forms in quantified variables, and the
    closed forms of trajectories and orbits, at a rational time or at an unknown one. *)

From Coq Require Export QArith Qround Qreals Reals Lra Lia List Bool.
Export ListNotations.
Open Scope R_scope.

Record monomial := Monomial { unknown : nat; power : nat; base : Q; rate : Q; offset : Q }.
Definition expression := list (Q * monomial).

(** ** Results

    A computation may ask for the sign of an expression first, or give up. Only a known result
    has to be right. *)

Inductive result (A : Type) := Known (a : A) | Asks (p : expression) | Beyond.
Arguments Known {A}. Arguments Asks {A}. Arguments Beyond {A}.

Definition ensures {A} (r : result A) (P : A -> Prop) :=
  match r with Known a => P a | _ => True end.

Definition bind {A B} (r : result A) (next : A -> result B) :=
  match r with Known a => next a | Asks q => Asks q | Beyond => Beyond end.
Notation "'do' a <- r ; rest" := (bind r (fun a => rest)) (at level 200, a name, r at level 100).

Definition otherwise {A} (r : result A) (other : unit -> result A) :=
  match r with Beyond => other tt | _ => r end.

Fixpoint first_of {A B} (attempt : A -> result B) (l : list A) : result B :=
  match l with
  | [] => Beyond
  | a :: rest => otherwise (attempt a) (fun _ => first_of attempt rest)
  end.

Lemma ensures_otherwise {A} (r : result A) other P :
  ensures r P -> ensures (other tt) P -> ensures (otherwise r other) P.
Proof. now destruct r. Qed.

Lemma ensures_bind {A B} (r : result A) (next : A -> result B) P Q :
  ensures r P -> (forall a, P a -> ensures (next a) Q) -> ensures (bind r next) Q.
Proof. destruct r; simpl; auto. Qed.

Lemma ensures_weaken {A} (r : result A) (P Q : A -> Prop) :
  ensures r P -> (forall a, P a -> Q a) -> ensures r Q.
Proof. destruct r; simpl; auto. Qed.

Lemma ensures_first {A B} (attempt : A -> result B) l P :
  (forall a, In a l -> ensures (attempt a) P) -> ensures (first_of attempt l) P.
Proof. induction l; simpl; auto 6 using ensures_otherwise. Qed.

(** [step lemma] passes the first computation of a [do], and [finish lemma] the last. *)
Tactic Notation "step" uconstr(lemma) := eapply ensures_bind; [eapply lemma; eauto|cbv beta].
Tactic Notation "finish" uconstr(lemma) := eapply ensures_weaken; [eapply lemma; eauto|cbv beta].

(** ** Fractions as real numbers *)

Lemma Q2R_whole z : Q2R (z # 1) = IZR z.
Proof. unfold Q2R. simpl. field. Qed.

Lemma Q2R_red q : Q2R (Qred q) = Q2R q.
Proof. apply Qeq_eqR, Qred_correct. Qed.

Definition of_nat k : Q := Z.of_nat k # 1.

Lemma Q2R_nat k : Q2R (of_nat k) = INR k.
Proof. unfold of_nat. now rewrite Q2R_whole, INR_IZR_INZ. Qed.

Lemma Qeq_bool_R a b : Qeq_bool a b = true -> Q2R a = Q2R b.
Proof. intro. now apply Qeq_eqR, Qeq_bool_eq. Qed.

Definition is_positive q := negb (Qle_bool q 0).

Lemma is_positive_ok q : is_positive q = true -> 0 < Q2R q.
Proof.
  intro positive. rewrite <- (Q2R_whole 0). apply Qlt_Rlt, Qnot_le_lt. rewrite <- Qle_bool_iff.
  unfold is_positive in positive. now destruct Qle_bool.
Qed.

Definition has_sign (a : R) (s : comparison) :=
  match s with Lt => a < 0 | Eq => a = 0 | Gt => 0 < a end.

Lemma fraction_sign q : has_sign (Q2R q) (q ?= 0)%Q.
Proof.
  destruct (Qcompare_spec q 0) as [H%Qeq_eqR|H%Qlt_Rlt|H%Qlt_Rlt]; now rewrite Q2R_whole in H.
Qed.

#[export] Hint Rewrite Q2R_red Q2R_plus Q2R_minus Q2R_mult Q2R_opp Q2R_nat Q2R_whole : value.

(** ** Values *)

Definition world := nat -> R.
Implicit Types (w : world) (m : monomial) (p q : expression).

Definition growth m := Q2R (rate m) + ln (Q2R (base m)).
Definition size_of w m := w (unknown m) ^ power m * exp (growth m * w (unknown m) + Q2R (offset m)).

Lemma growth_plain m : Qeq_bool (base m) 1 = true -> growth m = Q2R (rate m).
Proof. intros one%Qeq_bool_R. unfold growth. rewrite one, Q2R_whole, ln_1. ring. Qed.

Fixpoint value w p :=
  match p with [] => 0 | (c, m) :: rest => Q2R c * size_of w m + value w rest end.

(** An expression as a function of time: every unknown stands for the time. *)
Definition curve p t := value (fun _ => t) p.

Definition is_constant m := (power m =? 0)%nat && Qeq_bool (rate m) 0 && Qeq_bool (base m) 1.

Lemma constant_size w m : is_constant m = true -> size_of w m = exp (Q2R (offset m)).
Proof.
  intros [[flat%Nat.eqb_eq still%Qeq_bool_R]%andb_prop plain%growth_plain]%andb_prop.
  unfold size_of.
  rewrite flat, plain, still, Q2R_whole, Rmult_0_l, Rplus_0_l. apply Rmult_1_l.
Qed.

Definition depends_only_on v m := is_constant m || (unknown m =? v)%nat.

Lemma size_depends w v m : depends_only_on v m = true ->
  size_of w m = w v ^ power m * exp (growth m * w v + Q2R (offset m)).
Proof.
  intros [constant| <-%Nat.eqb_eq]%orb_prop; [|reflexivity].
  now rewrite constant_size, <- (constant_size (fun _ => w v)).
Qed.

Definition is_curve_in v p := forallb (fun '(_, m) => depends_only_on v m) p.

Lemma value_curve w v p : is_curve_in v p = true -> value w p = curve p (w v).
Proof.
  unfold curve. induction p as [|[c m] p IH]; simpl; [easy|].
  now intros [->%(size_depends w) ->%IH]%andb_prop.
Qed.

Definition alike m m' :=
  (power m =? power m')%nat && depends_only_on (unknown m') m
  && Qeq_bool (rate m) (rate m') && Qeq_bool (offset m) (offset m') && Qeq_bool (base m) (base m').

Lemma alike_size w m m' : alike m m' = true -> size_of w m = size_of w m'.
Proof.
  intros [[[[k%Nat.eqb_eq ->%(size_depends w)]%andb_prop r%Qeq_bool_R]%andb_prop
    a%Qeq_bool_R]%andb_prop b%Qeq_bool_R]%andb_prop.
  unfold growth. now rewrite k, r, a, b.
Qed.

(** ** Linear operations. Like terms are merged and zero terms dropped, so 0 is the empty sum. *)

Definition nonzero_term c m p : expression := if Qeq_bool c 0 then p else (Qred c, m) :: p.

Fixpoint add_term c m p : expression :=
  match p with
  | [] => nonzero_term c m []
  | (d, m') :: rest => if alike m m' then nonzero_term (c + d) m' rest
      else (d, m') :: add_term c m rest
  end.

Definition add_multiple c p q := fold_right (fun '(d, m) => add_term (c * d) m) q p.
Definition plus p q := add_multiple 1 p q.
Definition minus p q := add_multiple (-1) q p.
Definition scale c p := add_multiple c p [].
Definition one := Monomial 0 0 1 0 0.
Definition linear v := Monomial v 1 1 0 0.
Definition constant c := add_term c one [].
Definition variable v : expression := [(1%Q, linear v)].

Lemma value_nonzero w c m p : value w (nonzero_term c m p) = Q2R c * size_of w m + value w p.
Proof.
  unfold nonzero_term. destruct Qeq_bool eqn:zero; [rewrite (Qeq_bool_R _ _ zero)|cbn [value]];
    autorewrite with value; ring.
Qed.

Lemma value_add_term w c m p : value w (add_term c m p) = Q2R c * size_of w m + value w p.
Proof.
  induction p as [|[d m'] p IH]; simpl; [apply value_nonzero|]. destruct alike eqn:same.
  - rewrite value_nonzero, Q2R_plus, (alike_size w _ _ same). ring.
  - simpl. rewrite IH. ring.
Qed.

Lemma value_add_multiple w c p q : value w (add_multiple c p q) = Q2R c * value w p + value w q.
Proof. induction p as [|[d m] p IH]; simpl; [|rewrite value_add_term, IH, Q2R_mult]; ring. Qed.

Lemma value_plus w p q : value w (plus p q) = value w p + value w q.
Proof. unfold plus. rewrite value_add_multiple, Q2R_whole. ring. Qed.

Lemma value_minus w p q : value w (minus p q) = value w p - value w q.
Proof. unfold minus. rewrite value_add_multiple, Q2R_whole. ring. Qed.

Lemma value_scale w c p : value w (scale c p) = Q2R c * value w p.
Proof. unfold scale. rewrite value_add_multiple. simpl. ring. Qed.

Lemma value_constant w c : value w (constant c) = Q2R c.
Proof.
  unfold constant. rewrite value_add_term, constant_size by easy. simpl. rewrite Q2R_whole, exp_0.
  ring.
Qed.

Lemma value_variable w v : value w (variable v) = w v.
Proof.
  unfold variable, value, size_of. rewrite growth_plain by easy. simpl.
  rewrite !Q2R_whole, Rmult_0_l, Rplus_0_l, exp_0. ring.
Qed.

#[export] Hint Rewrite value_add_term value_add_multiple value_plus value_minus value_scale
  value_constant value_variable : value.

Definition equal p q := match minus p q with [] => true | _ => false end.

Lemma equal_value w p q : equal p q = true -> value w p = value w q.
Proof. unfold equal. pose proof (value_minus w p q). destruct minus; [simpl in *; lra|easy]. Qed.

(** These two only guide a search: whatever is built from them is checked. *)
Definition coefficient m p :=
  match find (fun '(_, m') => alike m m') p with Some (c, _) => c | _ => 0%Q end.
Definition pivot p := option_map snd (find (fun '(_, m) => negb (is_constant m)) p).

Definition as_fraction p : result Q :=
  let c := coefficient one p in if equal p (constant c) then Known c else Beyond.

Lemma as_fraction_ok w p : ensures (as_fraction p) (fun c => value w p = Q2R c).
Proof.
  unfold as_fraction. destruct equal eqn:same; [|easy]. simpl.
  now rewrite (equal_value w _ _ same), value_constant.
Qed.

Definition as_count p : result nat :=
  do c <- as_fraction p; let k :=
    Z.to_nat (Qfloor c) in if Qeq_bool c (of_nat k) then Known k else Beyond.

Lemma as_count_ok w p : ensures (as_count p) (fun k => value w p = INR k).
Proof.
  step (as_fraction_ok w). intros c ->. cbv zeta. destruct Qeq_bool eqn:same; [|easy].
  simpl. rewrite <- Q2R_nat. now apply Qeq_bool_R.
Qed.

Definition main_unknown p := match pivot p with Some m => unknown m | None => O end.

(** As c + d x, for whole numbers c and d, and the main unknown x. *)
Definition as_progression p : result (nat * nat) :=
  let x := variable (main_unknown p) in
  do d <- as_count (constant (coefficient (linear (main_unknown p)) p));
  do c <- as_count (minus p (scale (of_nat d) x)); Known (c, d).

Lemma as_progression_ok w p :
  ensures (as_progression p) (fun '(c, d) => value w p = INR c + INR d * w (main_unknown p)).
Proof.
  step (as_count_ok w). intros d _. step (as_count_ok w). intro c. autorewrite with value. simpl.
  lra.
Qed.

(** ** Products and exponentials, where they stay within one unknown *)

Definition merge m m' : result monomial :=
  let v := if is_constant m then unknown m' else unknown m in
  if depends_only_on v m && depends_only_on v m' && (is_positive (base m) && is_positive (base m'))
  then Known (Monomial v (power m + power m') (Qred (base m * base m')) (Qred (rate m + rate m'))
    (Qred (offset m + offset m')))
  else Beyond.

Lemma merge_ok w m m' : ensures (merge m m') (fun r => size_of w r = size_of w m * size_of w m').
Proof.
  unfold merge. destruct andb eqn:both; [|easy].
  apply andb_prop in
  both as [[->%(size_depends w) ->%(size_depends w)]%andb_prop
  [?%is_positive_ok ?%is_positive_ok]%andb_prop].
  unfold size_of, growth. cbn -[Qred]. autorewrite with value.
  rewrite ln_mult, pow_add, !Rmult_plus_distr_r, !exp_plus by assumption. ring.
Qed.

(** The linear extension of a function of monomials. *)
Fixpoint extend (f : monomial -> result expression) p : result expression :=
  match p with
  | [] => Known []
  | (c, m) :: rest => do a <- f m; do b <- extend f rest; Known (add_multiple c a b)
  end.

Lemma extend_ok w w' k f p : (forall m, ensures (f m) (fun a => value w a = k * size_of w' m)) ->
  ensures (extend f p) (fun a => value w a = k * value w' p).
Proof.
  intro each. induction p as [|[c m] p IH]; simpl; [ring|].
  step each. intros a first. step IH. intros b rest. simpl.
  rewrite value_add_multiple, first, rest. ring.
Qed.

Definition times p q :=
  extend (fun m => extend (fun m' => do r <- merge m m'; Known [(1%Q, r)]) p) q.

Lemma times_ok w p q : ensures (times p q) (fun a => value w a = value w p * value w q).
Proof.
  apply extend_ok. intro m. rewrite Rmult_comm. apply extend_ok. intro m'.
  step (merge_ok w). intros r <-. simpl. rewrite Q2R_whole. ring.
Qed.

Definition exponential p : result expression :=
  let v := main_unknown p in
  let r := coefficient (linear v) p in
  do a <- as_fraction (minus p (scale r (variable v))); Known [(1%Q, Monomial v 0 1 r a)].

Lemma exponential_ok w p : ensures (exponential p) (fun a => value w a = exp (value w p)).
Proof.
  unfold exponential. step (as_fraction_ok w). intros a rest. autorewrite with value in rest.
  simpl. unfold size_of. rewrite growth_plain by easy. simpl.
  rewrite <- rest, Q2R_whole, Rplus_minus. ring.
Qed.

Definition raised (b : Q) (t : expression) : result expression :=
  let to k := Nat.iter k (Qmult b) 1%Q in
  if Qeq_bool b 1 then Known (constant 1)
  else if is_positive b
  then do cd <- as_progression t;
    Known [(to (fst cd), Monomial (main_unknown t) 0 (to (snd cd)) 0 0)]
  else Beyond.

Lemma raised_ok w b t : ensures (raised b t) (fun a => value w a = exp (ln (Q2R b) * value w t)).
Proof.
  unfold raised. destruct Qeq_bool eqn:plain.
  { unfold ensures. now rewrite (Qeq_bool_R _ _ plain), value_constant, Q2R_whole, ln_1, Rmult_0_l,
      exp_0. }
  destruct is_positive eqn:positive; [|easy]. apply is_positive_ok in positive.
  assert (powers : forall k, Q2R (Nat.iter k (Qmult b) 1%Q) = exp (INR k * ln (Q2R b))).
  { intro k. fold (Rpower (Q2R b) (INR k)). rewrite Rpower_pow by assumption.
    induction k as [|k IH]; simpl; now rewrite ?Q2R_whole, ?Q2R_mult, <- ?IH. }
  step (as_progression_ok w). intros [c d] ->. simpl. unfold size_of, growth. simpl.
  rewrite !powers, ln_exp, Q2R_whole, Rmult_1_l, Rplus_0_r, <- exp_plus. f_equal. ring.
Qed.

Definition at_time p (t : expression) : result expression :=
  extend (fun m => Nat.iter (power m) (fun r => do a <- r; times t a)
            (do a <- exponential (add_multiple (rate m) t (constant (offset m)));
             do b <- raised (base m) t; times a b)) p.

Lemma at_time_ok w p t : ensures (at_time p t) (fun a => value w a = curve p (value w t)).
Proof.
  rewrite <- (Rmult_1_l (curve _ _)). apply extend_ok. intro m. unfold size_of.
  induction (power m) as [|k IH]; cbn [pow].
  - step (exponential_ok w). intros a first. step (raised_ok w). intros b second.
    finish (times_ok w). intros c ->. rewrite first, second. autorewrite with value.
    unfold growth. rewrite Rmult_plus_distr_r, !exp_plus. ring.
  - step IH. intros a previous. finish (times_ok w). intros b ->. rewrite previous. ring.
Qed.

(** ** Room for new unknowns, which are numbered from 0 *)

Definition renumber (f : nat -> nat) p : expression :=
  map (fun '(c, m) => (c, Monomial (f (unknown m)) (power m) (base m) (rate m) (offset m))) p.

Lemma value_renumber w f p : value w (renumber f p) = value (fun v => w (f v)) p.
Proof. induction p as [|[c m] p IH]; simpl; now rewrite ?IH. Qed.
