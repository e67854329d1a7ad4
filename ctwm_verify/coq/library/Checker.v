(** * A checker for refutations in propositional logic and linear arithmetic

    The formulas of a proof are numbered. A literal is a formula's number, or its negative for the
    negation. A certificate derives clauses, each by unit propagation or by Farkas's lemma, until
    it reaches the empty one. Coq runs the checker, and the theorem [refute] does the rest. *)

From Coq Require Import QArith Qreals.
From CTWM Require Export Basics.
Import ListNotations.
Open Scope R_scope.

(** ** Tables, indexed by the bits of a positive number *)

Inductive table (A : Type) := Empty | Branch (even : table A) (here : A) (odd : table A).
Arguments Empty {A}.
Arguments Branch {A}.

Section Tables.
  Context {A : Type} (default : A).

  Fixpoint get (t : table A) (k : positive) : A :=
    match t with
    | Empty => default
    | Branch even here odd => match k with xH => here | xO k => get even k | xI k => get odd k end
    end.

  Fixpoint put (k : positive) (a : A) (t : table A) : table A :=
    let '(even, here, odd) :=
      match t with Empty => (Empty, default, Empty) | Branch e h o => (e, h, o) end in
    match k with
    | xH => Branch even a odd
    | xO k => Branch (put k a even) here odd
    | xI k => Branch even here (put k a odd)
    end.

  Lemma get_put k a : forall t j, get (put k a t) j = a \/ get (put k a t) j = get t j.
  Proof. induction k; intros [| even here odd] [j | j |]; simpl; auto; apply IHk. Qed.

  Lemma put_keeps (Q : A -> Prop) k a t :
    Q a -> (forall j, Q (get t j)) -> forall j, Q (get (put k a t) j).
  Proof. intros New Old j; now destruct (get_put k a t j) as [-> | ->]. Qed.
End Tables.

(** ** The checker *)

Inductive expression :=
| Unknown (k : positive)
| Constant (q : Q)
| Negated (e : expression)
| Scaled (q : Q) (e : expression)
| Added (a b : expression).

(** What a formula is, as far as the checker looks into it. *)
Inductive gate :=
| Atom
| All (parts : list Z)
| Any (parts : list Z)
| Less (a b : expression)
| AtMost (a b : expression)
| Equal (a b : expression).

Inductive step :=
| Fact (literal : Z)
  (** These comparisons cannot all hold: their differences, so weighted, sum to a constant. *)
| Farkas (weighted : list (Z * Z))
  (** The clause follows by propagation. A positive hint is an earlier step, counting from 1; a
      negative one stands for the clauses that define a gate. *)
| Learn (clause hints : list Z).

(** A linear form: coefficients of unknowns, and a constant. *)
Definition linear : Type := list (positive * Q) * Q.

Fixpoint add_term k q (terms : list (positive * Q)) :=
  match terms with
  | [] => [(k, q)]
  | (j, p) :: rest => if Pos.eqb j k then (k, Qred (p + q)) :: rest else (j, p) :: add_term k q rest
  end.

Fixpoint collect (c : Q) (e : expression) (form : linear) : linear :=
  match e with
  | Unknown k => (add_term k c (fst form), snd form)
  | Constant q => (fst form, Qred (snd form + c * q))
  | Negated e => collect (- c) e form
  | Scaled q e => collect (c * q) e form
  | Added a b => collect c a (collect c b form)
  end.

Section Checker.
  Variables (gates : table gate) (facts : list Z).

  (** If the literal makes c·(a - b) at most 0: a - b, and whether it makes it less. *)
  Definition bound (literal c : Z) : option (expression * bool) :=
    let gap a b strict := Some (Added a (Negated b), strict) in
    match literal with
    | Zpos k =>
        match get Atom gates k, c with
        | Less a b, Zpos _ => gap a b true
        | AtMost a b, Zpos _ | Equal a b, _ => gap a b false
        | _, _ => None
        end
    | Zneg k =>
        match get Atom gates k, c with
        | Less a b, Zneg _ => gap a b false
        | AtMost a b, Zneg _ => gap a b true
        | _, _ => None
        end
    | Z0 => None
    end.

  Fixpoint clashes (weighted : list (Z * Z)) (form : linear) (strict : bool) : bool :=
    match weighted with
    | [] =>
        forallb (fun term => Qeq_bool (snd term) 0) (fst form)
        && if strict then Qle_bool 0 (snd form) else negb (Qle_bool (snd form) 0)
    | (literal, c) :: rest =>
        match bound literal c with
        | Some (gap, less) => clashes rest (collect (inject_Z c) gap form) (strict || less)
        | None => false
        end
    end.

  Definition defining (k : positive) : list (list Z) :=
    match get Atom gates k with
    | All parts => (Zpos k :: map Z.opp parts) :: map (fun part => [Zneg k; part]) parts
    | Any parts => (Zneg k :: parts) :: map (fun part => [Zpos k; Z.opp part]) parts
    | _ => []
    end.

  (** The literals that are known to hold are kept each under its formula's number. *)
  Definition assume (known : table Z) (literal : Z) : table Z :=
    put Z0 (Z.to_pos (Z.abs literal)) literal known.

  Definition is_open (known : table Z) (literal : Z) : bool :=
    (literal =? 0)%Z || negb (get Z0 known (Z.to_pos (Z.abs literal)) =? - literal)%Z.

  Fixpoint conflicts (clauses : list (list Z)) (known : table Z) : bool :=
    match clauses with
    | [] => false
    | clause :: rest =>
        match filter (is_open known) clause with
        | [] => true
        | literal :: others =>
            conflicts rest (if forallb (Z.eqb literal) others then assume known literal else known)
        end
    end.

  Definition hinted (learned : table (list Z)) (hint : Z) : list (list Z) :=
    match hint with Zpos k => [get [Z0] learned k] | Zneg k => defining k | Z0 => [] end.

  Definition derived (learned : table (list Z)) (known : table Z) (s : step) : option (list Z) :=
    match s with
    | Fact literal => if existsb (Z.eqb literal) facts then Some [literal] else None
    | Farkas weighted =>
        if clashes weighted ([], 0%Q) false then Some (map Z.opp (map fst weighted)) else None
    | Learn clause hints =>
        if conflicts (flat_map (hinted learned) hints) (fold_left assume (map Z.opp clause) known)
        then Some clause else None
    end.

  (** A clause of one literal is remembered, so that no later step needs it as a hint. *)
  Definition noting (clause : list Z) (known : table Z) : table Z :=
    match clause with
    | [literal] => if is_open known literal then assume known literal else known
    | _ => known
    end.

  Fixpoint run (steps : list step) (next : positive) learned known : bool :=
    match steps with
    | [] => false
    | s :: rest =>
        match derived learned known s with
        | None => false
        | Some [] => true
        | Some clause =>
            run rest (Pos.succ next) (put [Z0] next clause learned) (noting clause known)
        end
    end.

  (** The steps come in batches, since Coq cannot read a very long list. *)
  Definition check (batches : list (list step)) : bool := run (concat batches) 1 Empty Empty.

  (** ** What it all means *)

  Variables (formulas : table Prop) (unknowns : table R).

  Definition holds (literal : Z) : Prop :=
    match literal with
    | Zpos k => get True formulas k
    | Zneg k => ~ get True formulas k
    | Z0 => True
    end.

  (** Numbers, conjunctions and disjunctions are spelled exactly as the printer spells them. *)
  Definition numeral (q : Q) : R :=
    match Qden q with xH => IZR (Qnum q) | d => IZR (Qnum q) / IZR (Zpos d) end.

  Fixpoint value (e : expression) : R :=
    match e with
    | Unknown k => get 0 unknowns k
    | Constant q => numeral q
    | Negated e => - value e
    | Scaled q e => numeral q * value e
    | Added a b => value a + value b
    end.

  Fixpoint joined (join : Prop -> Prop -> Prop) (unit : Prop) (parts : list Z) : Prop :=
    match parts with
    | [] => unit
    | [part] => holds part
    | part :: rest => join (holds part) (joined join unit rest)
    end.

  Definition meaning (g : gate) (atom : Prop) : Prop :=
    match g with
    | Atom => atom
    | All parts => joined and True parts
    | Any parts => joined or False parts
    | Less a b => value a < value b
    | AtMost a b => value a <= value b
    | Equal a b => value a = value b
    end.

  Fixpoint meanings (gs : table gate) (ps : table Prop) : table Prop :=
    match gs, ps with
    | Empty, _ => ps
    | Branch even g odd, Branch even' p odd' =>
        Branch (meanings even even') (meaning g p) (meanings odd odd')
    | Branch _ _ _, Empty => Branch Empty True Empty
    end.

  Fixpoint absurd_together (literals : list Z) : Prop :=
    match literals with [] => False | fact :: rest => holds fact -> absurd_together rest end.

  (** ** The checker is sound *)

  Lemma meanings_agree gs : forall ps k,
    meanings gs ps = ps -> meaning (get Atom gs k) (get True ps k) = get True ps k.
  Proof.
    induction gs as [| even IHeven g odd IHodd]; [reflexivity |].
    intros [| even' p odd'] k; [discriminate |]; intros [= ? ? ?]; destruct k; simpl; auto.
  Qed.

  Hypothesis Agree : meanings gates formulas = formulas.

  Lemma gate_means k : get True formulas k <-> meaning (get Atom gates k) (get True formulas k).
  Proof. now rewrite meanings_agree. Qed.

  Let total (form : linear) :=
    sum (fst form) (fun term => Q2R (snd term) * get 0 unknowns (fst term)) + Q2R (snd form).

  Lemma numeral_is q : numeral q = Q2R q.
  Proof. destruct q as [n []]; unfold numeral, Q2R; simpl; lra. Qed.

  Lemma collect_adds e : forall c form, total (collect c e form) = total form + Q2R c * value e.
  Proof.
    assert (Reduced : forall p q, Q2R (Qred (p + q)) = Q2R p + Q2R q)
      by (intros; now rewrite (Qeq_eqR _ _ (Qred_correct _)), Q2R_plus).
    induction e; intros c [terms constant]; cbn [collect value fst snd];
      rewrite ?IHe, ?IHe1, ?IHe2, ?numeral_is, ?Q2R_opp, ?Q2R_mult; try lra;
      unfold total; cbn [fst snd]; [| rewrite Reduced, Q2R_mult; lra].
    induction terms as [| [j p] rest IH]; cbn [add_term]; [simpl; lra |].
    destruct (Pos.eqb_spec j k) as [-> | _]; cbn [sum fst snd]; rewrite ?Reduced; lra.
  Qed.

  Let below (strict : bool) a := if strict then a < 0 else a <= 0.

  Lemma bound_sound literal c gap strict :
    holds literal -> bound literal c = Some (gap, strict) -> below strict (IZR c * value gap).
  Proof.
    assert (Sign : match c with Z0 => True | Zpos _ => 0 < IZR c | Zneg _ => IZR c < 0 end)
      by (destruct c; [trivial | now apply IZR_lt ..]).
    destruct literal as [| k | k]; simpl; [discriminate | ..]; rewrite gate_means;
      destruct (get Atom gates k), c; intros Holds [= <- <-]; simpl in *; nra.
  Qed.

  Lemma clashes_sound weighted : forall form strict,
    Forall holds (map fst weighted) -> below strict (total form) ->
    clashes weighted form strict <> true.
  Proof.
    induction weighted as [| [literal c] rest IH]; simpl; intros form strict Hold Below.
    - intros [Cancel Constant]%andb_prop; rewrite forallb_forall in Cancel.
      unfold total in Below; rewrite sum_zero in Below
        by (intros term ->%Cancel%Qeq_bool_eq%Qeq_eqR; lra).
      destruct strict; simpl in Below; [apply Qle_bool_iff, Qle_Rle in Constant; lra |].
      rewrite (proj2 (Qle_bool_iff _ _)) in Constant; [discriminate | apply Rle_Qle; lra].
    - apply Forall_cons_iff in Hold as [First Rest].
      destruct (bound literal c) as [[gap less] |] eqn:Bound; [| discriminate].
      apply IH; [assumption |]; apply (bound_sound _ _ _ _ First) in Bound.
      rewrite collect_adds; replace (Q2R (inject_Z c)) with (IZR c) by apply (numeral_is (c # 1)).
      destruct strict, less; simpl in *; lra.
  Qed.

  Lemma holds_or_opposite literal : holds literal \/ holds (- literal).
  Proof. destruct literal; simpl; tauto. Qed.

  Lemma clause_or_opposites clause : Exists holds clause \/ Forall holds (map Z.opp clause).
  Proof.
    induction clause as [| literal rest [? | ?]]; simpl; auto.
    destruct (holds_or_opposite literal); auto.
  Qed.

  Lemma opposites_or_all parts : Exists holds (map Z.opp parts) \/ Forall holds parts.
  Proof.
    generalize (clause_or_opposites (map Z.opp parts)).
    now rewrite map_map, (map_ext _ _ Z.opp_involutive), map_id.
  Qed.

  Lemma joined_and parts : joined and True parts <-> Forall holds parts.
  Proof.
    induction parts as [| part rest IH]; [split; constructor |].
    rewrite Forall_cons_iff, <- IH; destruct rest; simpl; tauto.
  Qed.

  Lemma joined_or parts : joined or False parts <-> Exists holds parts.
  Proof.
    induction parts as [| part rest IH]; [now rewrite Exists_nil |].
    rewrite Exists_cons, <- IH; destruct rest; simpl; tauto.
  Qed.

  Lemma defining_sound k : Forall (Exists holds) (defining k).
  Proof.
    unfold defining; pose proof (gate_means k) as Means.
    destruct (get Atom gates k); constructor; simpl in Means;
      rewrite ?joined_and, ?joined_or in Means.
    - apply Exists_cons; destruct (opposites_or_all parts); simpl; tauto.
    - apply Forall_map, Forall_forall; intros part Listed; rewrite Forall_forall in Means.
      destruct (classic (get True formulas k)); [right |]; left; [now apply Means | assumption].
    - apply Exists_cons; simpl; tauto.
    - apply Forall_map, Forall_forall; intros part Listed; rewrite Exists_exists in Means.
      destruct (holds_or_opposite part); [left; apply Means; eauto | auto].
  Qed.

  Let all_hold known := forall k, holds (get Z0 known k).

  Lemma assume_sound literals :
    Forall holds literals ->
    forall known, all_hold known -> all_hold (fold_left assume literals known).
  Proof.
    induction 1 as [| literal rest ? _ IH]; simpl; intros known Known; [assumption |].
    apply IH; unfold all_hold; now apply put_keeps.
  Qed.

  Lemma stays_open known literal : all_hold known -> holds literal -> is_open known literal = true.
  Proof.
    intros Known Holds; unfold is_open; specialize (Known (Z.to_pos (Z.abs literal))).
    destruct (Z.eqb_spec (get Z0 known (Z.to_pos (Z.abs literal))) (- literal)) as [Same | _];
      [| apply Bool.orb_true_r].
    rewrite Same in Known; destruct literal; simpl in *; tauto.
  Qed.

  Lemma conflicts_sound clauses :
    Forall (Exists holds) clauses ->
    forall known, all_hold known -> conflicts clauses known <> true.
  Proof.
    induction 1 as [| clause rest (literal & Listed & Holds)%Exists_exists _ IH];
      simpl; intros known Known; [discriminate |].
    assert (Open : In literal (filter (is_open known) clause))
      by (apply filter_In; auto using stays_open).
    destruct (filter (is_open known) clause) as [| first others]; [easy |].
    destruct forallb eqn:Only; [rewrite forallb_forall in Only | auto].
    destruct Open as [-> | ->%Only%Z.eqb_eq]; apply IH, (assume_sound [literal]); auto.
  Qed.

  Lemma derived_sound learned known s clause :
    Forall holds facts -> (forall k, Exists holds (get [Z0] learned k)) -> all_hold known ->
    derived learned known s = Some clause -> Exists holds clause.
  Proof.
    intros Facts Learned Known; destruct s as [literal | weighted | wanted hints]; simpl.
    - destruct existsb eqn:Given; intros [= <-]; rewrite Forall_forall in Facts.
      apply existsb_exists in Given as (fact & ? & ->%Z.eqb_eq); auto.
    - destruct clashes eqn:Clash; intros [= <-].
      destruct (opposites_or_all (map fst weighted)) as [? | Hold]; [assumption |].
      apply clashes_sound in Clash; [easy | assumption | unfold below, total; simpl; lra].
    - destruct conflicts eqn:Conflict; intros [= <-].
      destruct (clause_or_opposites wanted); [assumption |].
      apply conflicts_sound in Conflict; [easy | | now apply assume_sound].
      apply Forall_flat_map, Forall_forall; intros [| k | k] _; simpl; auto using defining_sound.
  Qed.

  Lemma run_sound steps : forall next learned known,
    Forall holds facts -> (forall k, Exists holds (get [Z0] learned k)) -> all_hold known ->
    run steps next learned known <> true.
  Proof.
    induction steps as [| s rest IH]; simpl; intros next learned known Facts Learned Known;
      [discriminate |].
    destruct (derived learned known s) as [clause |] eqn:Holds; [| discriminate].
    apply derived_sound in Holds; [| assumption ..].
    destruct clause as [| literal others]; [now apply Exists_nil in Holds |].
    apply IH; [assumption | now apply (put_keeps [Z0] (Exists holds)) |].
    destruct others; simpl; [| assumption]; destruct is_open; [| assumption].
    apply (assume_sound [literal]); [| assumption].
    apply Exists_cons in Holds as [? | []%Exists_nil]; auto.
  Qed.

  Theorem refute batches : check batches = true -> absurd_together facts.
  Proof.
    intro Checked; assert (Absurd : ~ Forall holds facts).
    { intro Hold; revert Checked; apply run_sound; [assumption | now left | easy]. }
    clear - Absurd; induction facts as [| fact rest IH]; simpl; [| intro; apply IH]; auto.
  Qed.
End Checker.
