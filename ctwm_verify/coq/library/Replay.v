(** * What the exported proofs are glued together with *)

From CTWM Require Export Checker.

Export ListNotations.
Notation fraction := QArith_base.Qmake.

(** ** Rewriting

    Python simplifies a term as it builds it, and Coq does not. The export proves the two equal. *)

Definition cast {P Q : Prop} (same : P = Q) (proof : P) : Q := eq_ind P (fun X => X) proof Q same.

Lemma apply_equal {A B} {f g : A -> B} {a b : A} : f = g -> a = b -> f a = g b.
Proof. congruence. Qed.

Lemma pointwise {A B} {f g : A -> B} : (forall a, f a = g a) -> f = g.
Proof. apply functional_extensionality. Qed.

Ltac same_formula := intros; apply propositional_extensionality; tauto.
Ltac same_number := intros; unfold blend; lra.

(** ** Terms have no "implies", "exists" or single weights. The printer writes them all the same. *)

Lemma sweeten {V : population}
  (F : (Prop -> Prop -> Prop) -> (forall A : Type, (A -> Prop) -> Prop) ->
    (forall A : Type, (A -> Prop) -> (A -> Prop) -> Prop) -> (network V -> V -> V -> R) -> Prop) :
  F (fun P Q => ~ P \/ Q) (fun A P => ~ forall a, ~ P a) (fun A S P => ~ forall a, ~ S a \/ ~ P a)
    (fun W i j => mass W i (fun k => k = j))
  = F (fun P Q => P -> Q) (fun A P => exists a, P a) (fun A S P => exists a, S a /\ P a)
    (fun W i j => W i j).
Proof.
  f_equal; repeat (apply functional_extensionality_dep; intro);
    [apply propositional_extensionality .. | apply mass_single].
  - tauto.
  - split; [apply not_all_not_ex | firstorder].
  - split; [intros [a ?]%not_all_ex_not; exists a; tauto | firstorder].
Qed.

(** ** What a solver knows and the checker does not *)

Lemma by_cases (P : Prop) a b : (~ P \/ ite P a b = a) /\ (P \/ ite P a b = b).
Proof. cases; tauto. Qed.

Lemma by_opposite_cases (P : Prop) a b : (P \/ ite (~ P) a b = a) /\ (~ P \/ ite (~ P) a b = b).
Proof. cases; tauto. Qed.

Lemma trichotomy a b : a = b \/ a < b \/ b < a.
Proof. lra. Qed.

Lemma equal_or_not {A} {a b : A} {Q : Prop} : (a = b -> Q) -> a <> b \/ Q.
Proof. tauto. Qed.

Lemma equal_formulas {P Q : Prop} : P = Q -> ~ P \/ Q.
Proof. intros ->; tauto. Qed.

(** Equality of nodes is equality of their positions, so arithmetic can reason about it. *)
Definition position (V : population) : V -> R :=
  choose (fun _ => 0) (fun p => forall i j, p i = p j -> i = j).

Lemma same_position {V : population} (i j : V) :
  (i <> j \/ position V i = position V j) /\ (i = j \/ position V i <> position V j).
Proof.
  enough (forall i j, position V i = position V j -> i = j) as Injective
    by (specialize (Injective i j); destruct (classic (i = j)) as [-> | ?]; tauto).
  unfold position; apply choose_spec.
  destruct (choice _ (fun k => In_nth_error _ k (all_listed V k))) as [place Place].
  exists (fun k => INR (place k)); intros a b Same%INR_eq.
  generalize (Place a), (Place b); congruence.
Qed.

(** In comparing two terms, Coq should unfold these last. *)
Strategy 1000 [not Rle Rminus Rdiv IZR ite choose blend decayed whole limsup numbered size mass
  largest med orbit reachable flow well_posed consensus_is_null position].
