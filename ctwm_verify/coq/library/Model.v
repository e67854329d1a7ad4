(** * The model

    What each primitive word of a claim means, for any number of nodes. Definitions 1 and 2 are
    those of Han, Hendrickx, Chen and Mei, arXiv:2404.16318. Nothing is proved in this file. *)

From Coq Require Export Reals List ClassicalEpsilon.
Open Scope R_scope.

(** ** Numbers *)

(** If P then a, else b. *)
Definition ite (P : Prop) (a b : R) : R := if excluded_middle_informative P then a else b.

(** Something that has the property P, if anything has. The first argument shows that A is not
    empty. *)
Definition choose {A} (any : A) (P : A -> Prop) : A := epsilon (inhabits any) P.

Fixpoint sum {A} (l : list A) (f : A -> R) : R :=
  match l with nil => 0 | a :: rest => f a + sum rest f end.

Definition blend (share a b : R) : R := share * a + (1 - share) * b.

Definition decayed (rate a t : R) : R := a * exp (- rate * t).

Definition whole (t : R) : Prop := exists k : nat, t = INR k.

(** The limit superior as t grows. Where that is infinite, we take a number above f 0. So
    "limsup max(f, z) <= z" fails for an f that runs away, as it should. *)
Definition is_limsup (f : R -> R) (z : R) : Prop :=
  forall ε, 0 < ε ->
    (exists T, forall t, T <= t -> f t <= z + ε) /\ (forall T, exists t, T <= t /\ z - ε <= f t).

Definition limsup (f : R -> R) : R :=
  ite (exists z, is_limsup f z) (choose 0 (is_limsup f)) (f 0 + 1).

(** ** Nodes and networks

    A set of nodes is a property [V -> Prop]. Opinions are a function [V -> R]. *)

(** One or more nodes, each listed once. *)
Record population := {
  node :> Type;
  nodes : list node;
  anyone : node;
  all_listed : forall i, In i nodes;
  listed_once : NoDup nodes;
}.

(** The node in place k of the list, counting from 1; the last node if there are too few. *)
Definition numbered (V : population) (k : nat) : V :=
  nth (pred k) (nodes V) (last (nodes V) (anyone V)).

(** A row-stochastic matrix. [W i j] is the weight that i gives to j. *)
Record network (V : population) := {
  weight :> V -> V -> R;
  weight_nonneg : forall i j, 0 <= weight i j;
  row_sum : forall i, sum (nodes V) (weight i) = 1;
}.

Definition size {V : population} (S : V -> Prop) : R := sum (nodes V) (fun j => ite (S j) 1 0).

Definition mass {V} (W : network V) (i : V) (S : V -> Prop) : R :=
  sum (nodes V) (fun j => ite (S j) (W i j) 0).

(** The largest opinion in a set; 0 if the set is empty. *)
Definition is_largest {V : population} (x : V -> R) (S : V -> Prop) (m : R) : Prop :=
  (forall j, S j -> x j <= m) /\ ((exists j, S j /\ x j = m) \/ (~ (exists j, S j) /\ m = 0)).

Definition largest {V : population} (x : V -> R) (S : V -> Prop) : R := choose 0 (is_largest x S).

(** ** The median *)

(** Definition 1: m is a weighted median of x for row i. *)
Definition weighted_median {V} (W : network V) (x : V -> R) (i : V) (m : R) : Prop :=
  (exists j, x j = m) /\
  mass W i (fun j => x j < m) <= 1 / 2 /\ mass W i (fun j => m < x j) <= 1 / 2.

(** Definition 2: of the weighted medians, Med is the nearest to the node's own opinion. *)
Definition is_med {V} (W : network V) (x : V -> R) (i : V) (m : R) : Prop :=
  weighted_median W x i m /\
  forall other, weighted_median W x i other -> Rabs (m - x i) <= Rabs (other - x i).

Definition med {V} (W : network V) (x : V -> R) (i : V) : R := choose 0 (is_med W x i).

(** ** Steps *)

(** The step, applied to x once for each whole unit of t. *)
Definition orbit {V : population} (x : V -> R) (step : (V -> R) -> V -> R) (t : R) : V -> R :=
  Nat.iter (Z.to_nat (Int_part t)) step x.

Definition update {V} (W : network V) (x : V -> R) (i : V) : V -> R :=
  fun j => ite (j = i) (med W x i) (x j).

(** Some nodes, updating in turn, lead from x to y. *)
Definition reachable {V} (W : network V) (x y : V -> R) : Prop :=
  exists turns : list V, y = fold_left (update W) turns x.

(** ** Trajectories *)

Inductive form := repaired | printed.
Inductive rule := median | average.

Definition heard {V} (W : network V) (r : rule) (x : V -> R) (i : V) : R :=
  match r with median => med W x i | average => sum (nodes V) (fun j => W i j * x j) end.

(** Equation (2), with strengths γ and targets u. With γ = 0 it is the free model, Med(x) - x. *)
Definition velocity {V} (W : network V) (f : form) (r : rule) (γ u x : V -> R) (i : V) : R :=
  match f with
  | repaired => blend (γ i) (u i) (heard W r x i) - x i
  | printed => blend (γ i) (u i) (heard W r x i - x i)
  end.

(** The function f has the slope a at time t. *)
Definition has_slope (f : R -> R) (t a : R) : Prop := derivable_pt_lim f t a.

(** The curve y starts at x, and obeys y' = F(y) at all times. *)
Definition solves {I} (F : (I -> R) -> I -> R) (x : I -> R) (y : R -> I -> R) : Prop :=
  y 0 = x /\ forall t i, has_slope (fun s => y s i) t (F (y t) i).

(** The trajectory from x. Flow.v proves that there is exactly one. *)
Definition flow {V} (W : network V) (f : form) (r : rule) (x γ u : V -> R) : R -> V -> R :=
  choose (fun _ => x) (solves (velocity W f r γ u) x).

(** The free model's trajectory; and where a trajectory or an orbit ends, if it converges. *)
Notation free W x := (flow W repaired median x (fun _ => 0) (fun _ => 0)).
Notation limit path := (fun i => limsup (fun t => path t i)).

(** The least that one would ask of a solution: it leaves x without a jump, and obeys the equation
    from then on. *)
Definition solves_forward {I} (F : (I -> R) -> I -> R) (x : I -> R) (y : R -> I -> R) : Prop :=
  y 0 = x /\
  (forall i ε, 0 < ε -> exists δ, 0 < δ /\ forall t, 0 < t < δ -> Rabs (y t i - x i) <= ε) /\
  forall t i, 0 < t -> has_slope (fun s => y s i) t (F (y t) i).

(** The free model has exactly one solution from x. *)
Definition well_posed {V} (W : network V) (x : V -> R) : Prop :=
  let solution := solves_forward (fun z i => med W z i - z i) x in
  exists y, solution y /\ forall z, solution z -> forall t, 0 <= t -> z t = y t.

(** ** Measure zero *)

Record cube (V : population) := { corner : V -> R; side : R }.
Arguments corner {V}.
Arguments side {V}.

Definition in_cube {V} (c : cube V) (x : V -> R) : Prop :=
  forall j, corner c j <= x j <= corner c j + side c.

Definition volume {V} (c : cube V) : R := Rabs (side c) ^ length (nodes V).

(** Countably many cubes, of as little volume as one likes, cover Z. They come in finite batches. *)
Definition null {V : population} (Z : (V -> R) -> Prop) : Prop :=
  forall ε, 0 < ε -> exists batch : nat -> list (cube V),
    (forall x, Z x -> exists k c, In c (batch k) /\ in_cube c x) /\
    forall m, sum_f_R0 (fun k => sum (batch k) volume) m <= ε.

Definition ends_in_consensus {V} (W : network V) (x : V -> R) : Prop :=
  forall i j, limsup (fun t => free W x t i) = limsup (fun t => free W x t j).

Definition consensus_is_null {V} (W : network V) : Prop := null (ends_in_consensus W).
