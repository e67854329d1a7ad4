(** * Limits superior and limit points *)

From CTWM Require Export Calculus.

Lemma fraction_below a ε : 0 < ε -> exists k, 0 < INR k /\ a / INR k < ε.
Proof.
  intro Pos; destruct (above_both (a / ε) 0) as (b & ? & ?), (nat_above b) as [k Above].
  exists k; split; [lra |]; apply (Rmult_lt_reg_r (INR k)); [lra |].
  replace (a / INR k * INR k) with (ε * (a / ε)) by (field; lra); nra.
Qed.

(** The highest value that f keeps coming near, at the times that are [good] to within ε and
    after T. This is the completeness of the reals, in the form that both notions need. *)
Lemma highest_recurring (good : R -> R -> R -> Prop) (f : R -> R) low high :
  (forall ε T, 0 < ε -> exists t, good ε T t /\ low <= f t) ->
  (exists T, forall t, good 1 T t -> f t <= high) ->
  exists z, forall δ, 0 < δ ->
    (exists ε T, 0 < ε /\ forall t, good ε T t -> f t <= z + δ) /\
    (forall ε T, 0 < ε -> exists t, good ε T t /\ z - δ <= f t).
Proof.
  intros Low [T0 High].
  set (recurs := fun v => forall ε T, 0 < ε -> exists t, good ε T t /\ v <= f t).
  destruct (completeness recurs) as (z & Upper & Least); [| now exists low |].
  { exists high; intros v Recurs; destruct (Recurs 1 T0 Rlt_0_1) as (t & Good%High & ?); lra. }
  exists z; intros δ Pos; split.
  - apply NNPP; intro Never; enough (z + δ <= z) by lra.
    apply Upper; intros ε T ?; apply NNPP; intro Below; apply Never.
    exists ε, T; split; [assumption |]; intros t Good.
    apply Rnot_lt_le; intros ?%Rlt_le; eauto.
  - intros ε T Pos_ε; apply NNPP; intro Never; enough (z <= z - δ) by lra.
    apply Least; intros v Recurs; destruct (Recurs ε T Pos_ε) as (t & Good & ?).
    apply Rnot_lt_le; intro; apply Never; exists t; split; [assumption | lra].
Qed.

(** ** Limits superior *)

Lemma is_limsup_le f g y z c T :
  is_limsup f y -> is_limsup g z -> (forall t, T <= t -> f t <= g t + c) -> y <= z + c.
Proof.
  intros F G Below; apply le_epsilon; intros ε Pos.
  destruct (G (ε / 2)) as [[S Under] _]; [lra |]; destruct (above_both S T) as (U & ? & ?).
  destruct (proj2 (F (ε / 2) ltac:(lra)) U) as (t & ? & ?).
  generalize (Below t), (Under t); lra.
Qed.

Lemma limsup_is f z : is_limsup f z -> limsup f = z.
Proof.
  intro Z; unfold limsup; rewrite ite_true by eauto.
  assert (Chosen : is_limsup f (choose 0 (is_limsup f))) by (apply choose_spec; eauto).
  apply Rle_antisym; rewrite <- Rplus_0_r; apply (is_limsup_le f f _ _ 0 0); auto; intros; lra.
Qed.

Lemma limsup_spec f a b T : (forall t, T <= t -> a <= f t <= b) -> is_limsup f (limsup f).
Proof.
  intro Between; destruct (highest_recurring (fun _ T t => T <= t) f a b) as [z Z].
  - intros _ S _; destruct (above_both S T) as (t & ? & Late%Between); exists t; tauto.
  - exists T; apply Between.
  - enough (is_limsup f z) by now rewrite (limsup_is f z).
    intros δ Pos; destruct (Z δ Pos) as [(_ & S & _ & ?) ?]; split; eauto.
Qed.

Lemma is_limsup_const c : is_limsup (fun _ => c) c.
Proof. split; [exists 0 | intro T; exists T]; intros; lra. Qed.

Lemma limsup_between f a b T : (forall t, T <= t -> a <= f t <= b) -> a <= limsup f <= b.
Proof.
  intro Between; pose proof (limsup_spec f a b T Between) as F; split; rewrite <- Rplus_0_r.
  - apply (is_limsup_le _ _ _ _ 0 T (is_limsup_const a) F); intros t Late%Between; lra.
  - apply (is_limsup_le _ _ _ _ 0 T F (is_limsup_const b)); intros t Late%Between; lra.
Qed.

Definition ceiling (f : R -> R) floor := limsup (fun t => maximum (f t) floor).

Lemma ceiling_is f z floor : is_limsup f z -> ceiling f floor = maximum z floor.
Proof.
  intro Z; apply limsup_is; intros ε Pos; destruct (Z ε Pos) as [[T Under] Returns].
  unfold maximum; split.
  - exists T; intros t Late%Under; cases; lra.
  - intro S; destruct (Returns S) as (t & ? & ?); exists t; cases; lra.
Qed.

Lemma ceiling_spec f floor roof T :
  (forall t, T <= t -> f t <= roof) -> is_limsup (fun t => maximum (f t) floor) (ceiling f floor).
Proof.
  intro Under; apply (limsup_spec _ floor (Rmax floor roof) T).
  intros t Late%Under; unfold maximum; cases; lra.
Qed.

(** This is how claims say that a curve converges: once of it, and once of its mirror image. *)
Theorem ceiling_le_iff f z :
  ceiling f z <= z <-> forall ε, 0 < ε -> exists T, forall t, T <= t -> f t <= z + ε.
Proof.
  split.
  - intros Low ε Pos.
    destruct (classic (exists y, is_limsup (fun t => maximum (f t) z) y)) as [[y Y] | Infinite].
    + unfold ceiling in Low; rewrite (limsup_is _ y Y) in Low.
      destruct (Y ε Pos) as [[T Under] _]; exists T; intros t Late.
      generalize (Under t Late); unfold maximum; cases; lra.
    + unfold ceiling, limsup in Low; rewrite ite_false in Low by exact Infinite.
      revert Low; unfold maximum; cases; lra.
  - intro Ends; apply le_epsilon; intros ε Pos; destruct (Ends ε Pos) as [T Under].
    apply (limsup_between _ z _ T); intros t Late%Under; unfold maximum; cases; lra.
Qed.

(** The fluctuation lemma. To get back up to its limit superior, a curve must stop falling. *)
Theorem returns_level (g g' : R -> R) z δ ε S :
  (forall t, has_slope g t (g' t)) -> 0 < δ -> 2 * δ < ε ->
  (forall t, S <= t -> g t <= z + δ) -> (exists t, S + 1 <= t /\ z - δ <= g t) ->
  exists t, S <= t /\ z - ε <= g t /\ - ε <= g' t.
Proof.
  intros Slope Pos Small Under (t & Late & High).
  destruct (leader_rises (fun r (_ : unit) => g r + ε * (r - t)) (fun r _ => g' r + ε)
    (fun _ => True) (z + δ - ε) (t - 1) t) as (r & _ & ? & _ & _ & ? & ?).
  - exists (tt :: nil); intros []; now left.
  - intros; differentiate; lra.
  - lra.
  - intros; generalize (Under (t - 1)); lra.
  - exists tt; split; [trivial | lra].
  - exists r; repeat split; nra.
Qed.

(** ** Limit points *)

Definition is_limit_point {I} (y : R -> I -> R) (z : I -> R) : Prop :=
  forall ε T, 0 < ε -> exists t, T <= t /\ forall j, Rabs (y t j - z j) <= ε.

(** Bolzano and Weierstrass, one entry at a time. *)
Theorem limit_point_exists {I} (y : R -> I -> R) b :
  finite I -> (forall t j, 0 <= t -> Rabs (y t j) <= b) -> exists z, is_limit_point y z.
Proof.
  intros [l Listed] Bound.
  set (near := fun l z ε T t => T <= t /\ forall j, In j l -> Rabs (y t j - z j) <= ε).
  enough (exists z, forall ε T, 0 < ε -> exists t, near l z ε T t) as [z Z].
  { exists z; intros ε T Pos; destruct (Z ε T Pos) as (t & ? & ?); eauto. }
  clear Listed; induction l as [| a l [z Z]].
  { exists (fun _ => 0); intros ε T _; exists T; split; [lra | intros j []]. }
  destruct (highest_recurring (near l z) (fun t => y t a) (- b) b) as [v Recurs].
  - intros ε T Pos; destruct (above_both T 0) as (U & ? & ?), (Z ε U Pos) as (t & ? & ?).
    exists t; repeat split; [lra | assumption |].
    generalize (Bound t a); rewrite Rabs_le_iff; lra.
  - exists 0; intros t [Later _]; generalize (Bound t a Later); rewrite Rabs_le_iff; lra.
  - exists (fun j => ite (j = a) v (z j)); intros ε T Pos.
    destruct (Recurs ε Pos) as [(ε' & T' & Pos' & Under) Returns].
    destruct (below_both ε ε' Pos Pos') as (δ & Pos_δ & ? & ?), (above_both T T') as (U & ? & ?).
    destruct (Returns δ U Pos_δ) as (t & [Late Near] & High).
    assert (y t a <= v + ε) by (apply Under; split; [| intros j Listed%Near]; lra).
    exists t; split; [lra |]; intros j Listed; destruct (classic (j = a)) as [-> | Other].
    + rewrite ite_true, Rabs_le_iff by reflexivity; lra.
    + rewrite ite_false by assumption; destruct Listed as [? | Listed%Near]; [congruence | lra].
Qed.

Definition closed {I} (Z : (I -> R) -> Prop) : Prop :=
  forall z, (forall ε, 0 < ε -> exists x, Z x /\ forall j, Rabs (x j - z j) <= ε) -> Z z.
