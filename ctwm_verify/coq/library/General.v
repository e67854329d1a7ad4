(** * The statements whose proofs ship with the package

    Most speak of any field on R^n, so the vocabulary of claims cannot state them. Nothing is proved
    in this file. The comment in quotation marks above a statement is the wording of the claim that
    it settles, and a claim in any other words cannot name it. *)

From Coq Require Fin.
From CTWM Require Export Model.

(** ** Euclidean space *)

Definition point (n : nat) := Fin.t n -> R.

Fixpoint total {n} : point n -> R :=
  match n with
  | O => fun _ => 0
  | S _ => fun x => x Fin.F1 + total (fun i => x (Fin.FS i))
  end.

Section Space.
Context {n : nat}.
Implicit Types (x p v : point n) (S : point n -> Prop) (f : point n -> point n) (y : R -> point n).

Definition dot x v := total (fun i => x i * v i).
Definition from_to p x : point n := fun i => x i - p i.
Definition distance x p := sqrt (dot (from_to p x) (from_to p x)).

Definition closure S x := forall e, 0 < e -> exists p, S p /\ distance x p < e.
Definition boundary S x := closure S x /\ closure (fun p => ~ S p) x.
Definition is_closed S := forall x, closure S x -> S x.
Definition is_open S := forall x, S x -> exists e, 0 < e /\ forall p, distance p x < e -> S p.
Definition is_compact S := is_closed S /\ exists b, forall x p, S x -> S p -> distance x p <= b.
Definition is_convex S :=
  forall x p s, S x -> S p -> 0 <= s <= 1 -> S (fun i => s * x i + (1 - s) * p i).

(** As Lemma 4 defines it. *)
Definition exterior_normal S x v := forall p, S p -> dot v (from_to x p) <= 0.

Inductive is_borel : (point n -> Prop) -> Prop :=
  | borel_open S : is_open S -> is_borel S
  | borel_complement S : is_borel S -> is_borel (fun x => ~ S x)
  | borel_union (A : nat -> point n -> Prop) :
      (forall k, is_borel (A k)) -> is_borel (fun x => exists k, A k x).

Definition is_lipschitz f := exists L, forall x p, distance (f x) (f p) <= L * distance x p.
Definition is_continuous f :=
  forall x e, 0 < e -> exists d, 0 < d /\ forall p, distance p x < d -> distance (f p) (f x) < e.
Definition is_measurable f := forall S, is_borel S -> is_borel (fun x => S (f x)).

(** ** Solutions of x' = f(x)

    Only the times t >= 0 matter. A solution on [0, oo) is one in this sense once it is given the
    value [y 0] at all earlier times. *)

Definition is_solution f y := forall i,
  continuity_pt (fun t => y t i) 0 /\
  forall t, 0 < t -> has_slope (fun t => y t i) t (f (y t) i).

Definition stays_in S y := forall t, 0 <= t -> S (y t).
Definition tends_to y p := forall e, 0 < e -> exists T, forall t, T <= t -> distance (y t) p < e.
Definition omega_limit y p := forall e T, 0 < e -> exists t, T <= t /\ distance (y t) p < e.

Definition positively_invariant f S := forall y, is_solution f y -> S (y 0) -> stays_in S y.
Definition is_equilibrium f p := forall i, f p i = 0.

(** Lyapunov stability, for the system with the domain D. *)
Definition is_stable (D : point n -> Prop) f p :=
  forall e, 0 < e -> exists d, 0 < d /\ forall y,
    is_solution f y -> stays_in D y -> distance (y 0) p < d ->
    stays_in (fun x => distance x p < e) y.

Definition everywhere x := True.

(** The hypotheses and the conclusion of Lemma 3, and the equivalence in Lemma 4. *)

Definition nears_stable_equilibria D f (chi : point n -> Prop) y :=
  is_solution f y /\ stays_in D y /\
  (forall p, chi p -> D p /\ is_equilibrium f p /\ is_stable D f p) /\
  (forall p, omega_limit y p -> chi p).

Definition converges_in (chi : point n -> Prop) y :=
  exists p, chi p /\ tends_to y p /\ forall x, omega_limit y x <-> x = p.

Definition normals_decide f S :=
  positively_invariant f S <->
  forall x v, boundary S x -> exterior_normal S x v -> dot (f x) v <= 0.

(** ** The cost of the opinion z, to a node that gives the weights w to the opinions x *)

Definition cost (alpha : nat) (w x : point n) z := total (fun j => w j * Rabs (z - x j) ^ alpha).
Definition is_cheapest (c : R -> R) z := forall z', c z <= c z'.

(** The inequalities of Definition 1: the weighted medians are the opinions that meet them. *)
Definition is_balanced (w x : point n) z :=
  total (fun j => if Rlt_dec (x j) z then w j else 0) <= 1 / 2 /\
  total (fun j => if Rlt_dec z (x j) then w j else 0) <= 1 / 2.

End Space.

(** ** The paper's results *)

(** "The cost $∑_j w_(ij) |z − x_j|^α$ is least at the weighted average if $α = 2$, and at the
    weighted medians if $α = 1$." *)
Definition best_responses := forall n (w x : point n) z,
  (forall j, 0 <= w j) -> total w = 1 ->
  (is_cheapest (cost 2 w x) z <-> z = dot w x) /\
  (is_cheapest (cost 1 w x) z <-> is_balanced w x z).

(** "For any system $ẋ = f(x)$: if the $ω$-limit set of a trajectory lies in a set $χ$ of stable
    equilibria, then the trajectory converges to one point of $χ$." *)
Definition lemma_3 := forall n D f chi (y : R -> point n),
  nears_stable_equilibria D f chi y -> converges_in chi y.

(** "For any system $ẋ = f(x)$: if the $ω$-limit set of a trajectory is not empty and lies in a set
    $χ$ of stable equilibria, then the trajectory converges to one point of $χ$." *)
Definition lemma_3_repaired := forall n D f chi (y : R -> point n),
  (exists p, omega_limit y p) -> nears_stable_equilibria D f chi y -> converges_in chi y.

(** "For a Lipschitz field $F$, a closed set $C$ is positively invariant exactly when
    $F(x) · v ≤ 0$ at each boundary point $x$, for each $v$ with $v · (y − x) ≤ 0$ for all $y$ in
    $C$." *)
Definition lemma_4 := forall n F (C : point n -> Prop),
  is_lipschitz F -> is_closed C -> normals_decide F C.

(** "For a Lipschitz field $F$, a closed convex set $C$ is positively invariant exactly when
    $F(x) · v ≤ 0$ at each boundary point $x$, for each $v$ with $v · (y − x) ≤ 0$ for all $y$ in
    $C$." *)
Definition lemma_4_repaired := forall n F (C : point n -> Prop),
  is_lipschitz F -> is_closed C -> is_convex C -> normals_decide F C.

(** "If a Lipschitz map $F$ sends a closed convex set into itself, then no solution of
    $ẋ = F(x) − x$ leaves the set." *)
Definition proposition_5 := forall n F (X : point n -> Prop),
  is_lipschitz F -> is_closed X -> is_convex X -> (forall x, X x -> X (F x)) ->
  positively_invariant (fun x i => F x i - x i) X.

(** "Let a Lipschitz system keep a compact set $G$, and let $B ⊆ G$ be an open set whose
    closure it keeps too. If a point of $G$ outside that closure flows into $B$, then it is not an
    $ω$-limit point of any trajectory in $G$." *)
Definition lemma_6 := forall n f (G B : point n -> Prop) x,
  is_lipschitz f -> is_compact G -> positively_invariant f G -> G x ->
  is_open B -> (forall p, B p -> G p) ->
  ~ closure B x ->
  (exists y T, is_solution f y /\ y 0 = x /\ 0 < T /\ B (y T)) ->
  positively_invariant f (closure B) ->
  forall y, is_solution f y -> G (y 0) -> ~ omega_limit y x.

(** "If a globally Lipschitz system converges from every start and all its equilibria are stable,
    then the map from a start to its limit is continuous, and so measurable." *)
Definition proposition_13 := forall n (f limit : point n -> point n),
  is_lipschitz f ->
  (forall y, is_solution f y -> tends_to y (limit (y 0))) ->
  (forall p, is_equilibrium f p -> is_stable everywhere f p) ->
  is_continuous limit /\ is_measurable limit.

(** "With a weighted average in place of the median, and equation (2) corrected, one pin is enough:
    on a strongly connected network, every start then tends to $u$." *)
Definition taylor_model := forall V (W : network V) x γ u,
  (forall j, 0 <= γ j) -> (forall j, γ j <= 1) -> (exists j, 0 < γ j) ->
  (forall S, (exists j, S j) /\ (exists j, ~ S j) -> exists i, S i /\ mass W i S < 1) ->
  let y := flow W repaired average x γ (fun _ => u) in
  let ends_at_most g z := limsup (fun t => ite (g t < z) z (g t)) <= z in
  (forall j, ends_at_most (fun t => y t j) u) /\ (forall j, ends_at_most (fun t => - y t j) (- u)).

(** ** A result that the paper does not have *)

(** "Convergence is exponential, at a rate $λ > 0$ that depends on the network alone: from every
    start there is an equilibrium $z$ with $‖x(t) − z‖_∞ ≤ 2 e^(−λt) ‖x(0) − z‖_∞$ at all times." *)
Definition exponential_rate := forall V (W : network V), exists λ, 0 < λ /\
  forall x, exists z, (forall i, med W z i = z i) /\
    forall d, (forall j, Rabs (x j - z j) <= d) ->
    forall t i, 0 <= t -> Rabs (free W x t i - z i) <= 2 * exp (- λ * t) * d.

(** ** The steps of analysis that the proofs about trajectories take *)

(** "A globally Lipschitz system has exactly one solution from each start, for all time." *)
Definition picard_lindelof := forall n f (x : point n), is_lipschitz f ->
  exists y, is_solution f y /\ y 0 = x /\
    forall z, is_solution f z -> z 0 = x -> forall t, 0 <= t -> z t = y t.

(** "If the highest of finitely many differentiable curves starts at or below $b$ and gets above
    it, then at some moment in between a highest curve is above $b$ and rising." *)
Definition maximum_principle := forall n (g g' : R -> point n) b s t,
  (forall r j, s <= r <= t -> has_slope (fun r => g r j) r (g' r j)) -> s <= t ->
  (forall j, g s j <= b) -> (exists j, b < g t j) ->
  exists r j, s < r <= t /\ (forall k, g r k <= g r j) /\ b < g r j /\ 0 < g' r j.

(** "If $g′ + g ≤ b$ then $e^t (g − b)$ never rises. So a curve that starts at or below $b$ and
    later reaches it has rested at $b$ all along." *)
Definition integrating_factor := forall (g g' : R -> R) b,
  (forall t, 0 <= t -> has_slope g t (g' t) /\ g' t + g t <= b) ->
  (forall s t, 0 <= s <= t -> exp t * (g t - b) <= exp s * (g s - b)) /\
  (forall s t, 0 <= s <= t -> g 0 <= b -> b <= g t -> g s = b).

(** "Bounds on the tail of a curve bound its limit superior. A differentiable curve with a finite
    limit superior keeps returning to within $ε$ of it, with slope at least $−ε$." *)
Definition limit_superior :=
  (forall g a b T, (forall t, T <= t -> a <= g t <= b) ->
  is_limsup g (limsup g) /\ a <= limsup g <= b) /\
  (forall g g' z e T, (forall t, has_slope g t (g' t)) -> is_limsup g z -> 0 < e ->
    exists t, T <= t /\ Rabs (g t - z) <= e /\ - e <= g' t).

(** "A bounded trajectory of a Lipschitz system has an $ω$-limit point, and every later state of
    that point is an $ω$-limit point too." *)
Definition limit_point := forall n f (y : R -> point n) b,
  is_lipschitz f -> is_solution f y -> stays_in (fun x => distance x (y 0) <= b) y ->
  (exists p, omega_limit y p) /\
  forall z, is_solution f z -> omega_limit y (z 0) -> stays_in (omega_limit y) z.

(** "A closed set has measure zero if each of its points leaves it whenever the opinions of certain
    fixed nodes are all raised by the same amount." *)
Definition fubini := forall (V : population) (Z : (V -> R) -> Prop) (A : V -> Prop),
  (forall z, (forall e, 0 < e -> exists x, Z x /\ forall j, Rabs (x j - z j) <= e) -> Z z) ->
  (forall x c, 0 < c -> Z x -> ~ Z (fun j => x j + ite (A j) c 0)) ->
  null Z.
