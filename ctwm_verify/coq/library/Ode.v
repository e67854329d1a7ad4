(** * Lipschitz fields: existence, Grönwall's bound and uniqueness *)

From CTWM Require Export Calculus.

(** In the sup norm. *)
Definition lipschitz {I} (F : (I -> R) -> I -> R) (L : R) : Prop :=
  forall p q d, (forall j, Rabs (p j - q j) <= d) -> forall i, Rabs (F p i - F q i) <= L * d.

(** A function that leaves 0 no faster than c·exp(K|t|) grows stays within that. *)
Lemma slow_growth g g' c K t :
  0 <= c -> g 0 = 0 -> (forall r, has_slope g r (g' r)) ->
  (forall r, Rabs (g' r) <= K * (c * exp (K * Rabs r))) -> Rabs (g t) <= c * exp (K * Rabs t).
Proof.
  intros Pos Start Slope Slow.
  (* One argument serves for either sign of g, and either direction of time. *)
  assert (Signed : forall sign way, sign = 1 \/ sign = -1 -> way = 1 \/ way = -1 ->
    sign * g (way * Rabs t) - c * exp (K * Rabs t) <= sign * g (way * 0) - c * exp (K * 0)).
  { intros sign way Sign Way.
    apply (never_rises (fun r => sign * g (way * r) - c * exp (K * r))
      (fun r => sign * way * g' (way * r) - K * (c * exp (K * r)))); [apply Rabs_pos | |].
    - intros r _; assert (has_slope (fun r => g (way * r)) r (g' (way * r) * way))
        by (apply (slope_chain g); [apply Slope | differentiate; lra]).
      differentiate; lra.
    - intros r [Later _]; generalize (Slow (way * r)).
      replace (Rabs (way * r)) with r by (destruct Way; subst; cases; lra).
      rewrite Rabs_le_iff; destruct Sign, Way; subst; lra. }
  assert (exists way, (way = 1 \/ way = -1) /\ way * Rabs t = t) as (way & Way & Back)
    by (cases; [exists (-1) | exists 1]; lra).
  generalize (Signed 1 way ltac:(lra) Way), (Signed (-1) way ltac:(lra) Way).
  rewrite Back, !Rmult_0_r, exp_0, Start, Rabs_le_iff; lra.
Qed.

Lemma halving c ε : 0 < ε -> exists n, forall k, (n <= k)%nat -> c / 2 ^ k < ε.
Proof.
  intro Pos; destruct (cv_pow_half c ε Pos) as [n Small]; exists n; intros k Late%Small.
  revert Late; unfold R_dist; cases; lra.
Qed.

Section Lipschitz.
  Context {I : Type} (F : (I -> R) -> I -> R) (L : R).
  Hypotheses (Fin : finite I) (L_pos : 0 < L) (Lipschitz : lipschitz F L).

  Lemma field_continuous (y : R -> I -> R) t i :
    (forall j, continuity_pt (fun r => y r j) t) -> continuity_pt (fun r => F (y r) i) t.
  Proof.
    intro Continuous; apply continuity_iff; intros ε Pos.
    destruct (all_near (fun j h => Rabs (y (t + h) j - y t j) <= ε / L) Fin) as (δ & ? & Near).
    { intro j; apply (continuity_iff (fun r => y r j)); [| apply Rdiv_lt_0_compat]; auto. }
    exists δ; split; [assumption |]; intros h Small.
    replace ε with (L * (ε / L)) by (field; lra); apply Lipschitz, Near, Small.
  Qed.

  (** ** Existence, by Picard's iteration *)

  Section Picard.
    Variable x : I -> R.

    (** Each iterate starts at x, and moves as F says of the one before. *)
    Lemma iterates_exist : exists P : nat -> R -> I -> R,
      (forall t, P O t = x) /\ (forall k i, P k 0 i = x i) /\
      forall k t i, has_slope (fun r => P (S k) r i) t (F (P k t) i).
    Proof.
      set (follows := fun y z : R -> I -> R =>
        forall i, z 0 i = x i /\ forall t, has_slope (fun r => z r i) t (F (y t) i)).
      assert (Next : forall y, (forall t j, continuity_pt (fun r => y r j) t) ->
        follows y (choose y (follows y))).
      { intros y Continuous; apply choose_spec.
        destruct (choice _ (fun i => antiderivative_exists (fun r => F (y r) i)
          (fun t => field_continuous y t i (Continuous t)))) as [integral Integral].
        exists (fun t i => x i + integral i t); intro i; destruct (Integral i) as [Zero Slope].
        split; [| intro; differentiate]; lra. }
      set (P := fun k => Nat.iter k (fun y => choose y (follows y)) (fun _ => x)).
      assert (Follows : forall k, follows (P k) (P (S k))).
      { induction k as [| k IH]; apply Next; intros; eapply slope_continuous;
          [apply (slope_const (x j)) | apply IH]. }
      exists P; repeat split; [intros [| k] i; [reflexivity |] | intros]; apply Follows.
    Qed.

    Variables (P : nat -> R -> I -> R) (M : R).
    Hypotheses (First : forall t, P O t = x) (Start : forall k i, P k 0 i = x i).
    Hypothesis Moves : forall k t i, has_slope (fun r => P (S k) r i) t (F (P k t) i).
    Hypotheses (M_pos : 0 < M) (Speed : forall i, Rabs (F x i) <= L * M).

    (** Measured against this, each iteration halves a distance. *)
    Let reach t := M * exp (2 * L * Rabs t).

    Lemma reach_grows s t : Rabs s <= Rabs t -> reach s <= reach t.
    Proof. intro; apply Rmult_le_compat_l, exp_le; nra. Qed.

    Lemma iterates_stay m t i : Rabs (P m t i - x i) <= reach t.
    Proof.
      assert (Least : forall t, M <= reach t).
      { intro s; eapply Rle_trans, (reach_grows 0); [unfold reach |]; rewrite Rabs_R0;
          [rewrite Rmult_0_r, exp_0; lra | apply Rabs_pos]. }
      revert t i; induction m as [| m IH]; intros t i.
      - rewrite First; specialize (Least t); cases; lra.
      - apply (slow_growth (fun r => P (S m) r i - x i) (fun r => F (P m r) i));
          [lra | rewrite Start; lra | intro; differentiate; lra |].
        intro r; fold (reach r); generalize (Lipschitz _ _ _ (IH r) i), (Speed i), (Least r).
        rewrite !Rabs_le_iff; nra.
    Qed.

    Lemma iterates_close k m t i : Rabs (P (k + m) t i - P k t i) <= reach t / 2 ^ k.
    Proof.
      revert t i; induction k as [| k IH]; intros t i.
      - rewrite First; generalize (iterates_stay m t i); simpl; lra.
      - assert (0 < 2 ^ k) by (apply pow_lt; lra).
        replace (reach t / 2 ^ S k) with (M / 2 ^ S k * exp (2 * L * Rabs t))
          by (unfold reach; simpl; field; lra).
        apply (slow_growth (fun r => P (S (k + m)) r i - P (S k) r i)
          (fun r => F (P (k + m) r) i - F (P k r) i)).
        + left; apply Rdiv_lt_0_compat; simpl; lra.
        + rewrite !Start; lra.
        + intro; differentiate; lra.
        + intro r; eapply Rle_trans; [apply Lipschitz, IH |].
          right; unfold reach; simpl; field; lra.
    Qed.

    Lemma iterates_converge t i : exists y, Un_cv (fun k => P k t i) y.
    Proof.
      edestruct (Rcomplete.R_complete (fun k => P k t i)); [| eauto].
      intros ε Pos; destruct (halving (reach t) (ε / 2)) as [n Small]; [lra |].
      exists n; intros a b Late_a Late_b.
      generalize (iterates_close n (a - n) t i), (iterates_close n (b - n) t i), (Small n (le_n n)).
      replace (n + (a - n))%nat with a by lia; replace (n + (b - n))%nat with b by lia.
      unfold R_dist; rewrite !Rabs_le_iff; cases; lra.
    Qed.

    Lemma limit_solves y : (forall t i, Un_cv (fun k => P k t i) (y t i)) -> solves F x y.
    Proof.
      intro Limit.
      assert (Close : forall k t i, Rabs (y t i - P k t i) <= reach t / 2 ^ k).
      { intros; apply le_epsilon; intros ε Pos; destruct (Limit t i ε Pos) as [n Near].
        generalize (Near (k + n)%nat ltac:(lia)), (iterates_close k n t i).
        unfold R_dist; rewrite !Rabs_le_iff; cases; lra. }
      split.
      - extensionality i; apply (UL_sequence _ _ _ (Limit 0 i)).
        intros ε Pos; exists O; intros; now rewrite Start, R_dist_eq.
      - (* Within 1 of t, the iterates' slopes converge uniformly. *)
        intros t i; apply (CVU_derivable (fun k r => P (S k) r i) (fun k r => F (P k r) i)
          (fun r => y r i) (fun r => F (y r) i) t (mkposreal 1 Rlt_0_1)).
        + intros ε Pos; destruct (halving (L * reach (Rabs t + 1)) ε Pos) as [n Small].
          exists n; intros k r Late Near; eapply Rle_lt_trans, (Small k Late).
          eapply Rle_trans; [apply Lipschitz, Close |]; unfold Rdiv; rewrite <- Rmult_assoc.
          apply Rmult_le_compat_r; [left; apply Rinv_0_lt_compat, pow_lt; lra |].
          apply Rmult_le_compat_l, reach_grows; [lra |].
          revert Near; unfold Boule; simpl; cases; lra.
        + intros r _ ε Pos; destruct (Limit r i ε Pos) as [n Near].
          exists n; intros; apply Near; lia.
        + intros; apply Moves.
        + unfold Boule; simpl; cases; lra.
    Qed.
  End Picard.

  Theorem existence x : exists y, solves F x y.
  Proof.
    destruct (iterates_exist x) as (P & First & Start & Moves).
    destruct (finite_bound (F x) Fin) as (b & ? & Bound).
    assert (M_pos : 0 < b / L) by now apply Rdiv_lt_0_compat.
    replace b with (L * (b / L)) in Bound by (field; lra).
    exists (fun t i => choose 0 (Un_cv (fun k => P k t i))).
    apply (limit_solves x P (b / L)); auto.
    intros t i; apply choose_spec, (iterates_converge x P (b / L)); auto.
  Qed.

  (** ** Two solutions part no faster than exp(Lt)

      The maximum principle, for the gaps exp(-Lr)·(y - z) and their negatives. *)
  Theorem gronwall (y z : R -> I -> R) s t d :
    s <= t ->
    (forall r i, s <= r <= t -> has_slope (fun r => y r i) r (F (y r) i)) ->
    (forall r i, s <= r <= t -> has_slope (fun r => z r i) r (F (z r) i)) ->
    (forall i, Rabs (y s i - z s i) <= d) ->
    forall i, Rabs (y t i - z t i) <= d * exp (L * (t - s)).
  Proof.
    intros Before Slope_y Slope_z Near.
    set (gap := fun (p q : I -> R) (k : I + I) =>
      match k with inl j => p j - q j | inr j => q j - p j end).
    assert (Gaps : forall p q d, (forall j, Rabs (p j - q j) <= d) <-> forall k, gap p q k <= d).
    { intros p q e; split; [intros H [j | j]; generalize (H j) |
        intros H j; generalize (H (inl j)), (H (inr j))]; rewrite Rabs_le_iff; simpl; lra. }
    set (fade := fun r => exp (L * (s - r))).
    assert (Fade : forall r, 0 < fade r) by (intro; apply exp_pos).
    apply Gaps; intro k; apply (Rmult_le_reg_l (fade t)); [apply Fade |].
    replace (fade t * (d * _)) with (d * exp (L * (s - t) + L * (t - s)))
      by (rewrite exp_plus; unfold fade; lra).
    replace (L * (s - t) + L * (t - s)) with (L * (s - s)) by lra; fold (fade s).
    apply (stays_below (fun r k => fade r * gap (y r) (z r) k)
      (fun r k => fade r * (gap (F (y r)) (F (z r)) k - L * gap (y r) (z r) k))
      (fun _ => True) _ s t); auto; clear k.
    - destruct Fin as [l Listed]; exists (map inl l ++ map inr l).
      intros [j | j]; apply in_app_iff; auto using in_map.
    - intros r [j | j] Between; unfold fade; simpl; differentiate; lra.
    - intros k _; generalize (proj1 (Gaps _ _ _) Near k), (Fade s); nra.
    - intros r k _ _ Leads _; specialize (Fade r).
      enough (gap (F (y r)) (F (z r)) k <= L * gap (y r) (z r) k) by nra.
      apply Gaps, Lipschitz, Gaps; intro other; generalize (Leads other Logic.I); nra.
  Qed.

  (** ** Uniqueness *)

  Lemma solves_forward_of x y :
    y 0 = x -> (forall i, continuity_pt (fun r => y r i) 0) ->
    (forall t i, 0 < t -> has_slope (fun r => y r i) t (F (y t) i)) -> solves_forward F x y.
  Proof.
    intros <- Continuous Slope; repeat split; [| assumption]; intros i ε Pos.
    destruct (proj1 (continuity_iff _ _) (Continuous i) ε Pos) as (δ & ? & Near).
    exists δ; split; [assumption |]; intros t Small.
    rewrite <- (Rplus_0_l t); apply Near; cases; lra.
  Qed.

  Lemma solves_is_forward x y : solves F x y -> solves_forward F x y.
  Proof. intros [Start Slope]; apply solves_forward_of; eauto using slope_continuous. Qed.

  Lemma leaves_gently x y ε : solves_forward F x y -> 0 < ε ->
    exists δ, 0 < δ /\ forall t, Rabs t < δ -> forall i, 0 < t -> Rabs (y t i - x i) <= ε.
  Proof.
    intros (_ & Gentle & _) Pos; apply all_near; [exact Fin |]; intro i.
    destruct (Gentle i ε Pos) as (δ & ? & Near); exists δ; split; [assumption |].
    intros t Small Later; apply Near; revert Small; cases; lra.
  Qed.

  Theorem uniqueness x y z t :
    solves_forward F x y -> solves_forward F x z -> 0 <= t -> y t = z t.
  Proof.
    intros Y Z [Later | <-]; [| now rewrite (proj1 Y), (proj1 Z)]; extensionality i.
    enough (Tiny : Rabs (y t i - z t i) <= 0) by (apply Rabs_le_iff in Tiny; lra).
    apply le_epsilon; intros ε Pos; pose proof (exp_pos (L * t)).
    (* At an early enough moment s they are within d of each other. *)
    set (d := ε / exp (L * t)); assert (0 < d) by now apply Rdiv_lt_0_compat.
    destruct (leaves_gently x y (d / 2) Y) as (δy & ? & Near_y); [lra |].
    destruct (leaves_gently x z (d / 2) Z) as (δz & ? & Near_z); [lra |].
    destruct (below_both δy δz) as (δ & ? & ? & ?); auto.
    destruct (below_both δ t) as (s & ? & ? & ?); auto.
    eapply Rle_trans; [apply (gronwall y z s t d) |].
    - lra.
    - intros; apply Y; lra.
    - intros; apply Z; lra.
    - intro j; assert (Rabs s = s) by (cases; lra).
      generalize (Near_y s ltac:(lra) j ltac:(lra)), (Near_z s ltac:(lra) j ltac:(lra)).
      rewrite !Rabs_le_iff; lra.
    - replace (0 + ε) with (d * exp (L * t)) by (unfold d; field; lra).
      apply Rmult_le_compat_l, exp_le; nra.
  Qed.
End Lipschitz.
