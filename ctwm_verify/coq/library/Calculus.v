(** * Slopes, and the maximum principle *)

From CTWM Require Export Basics.

(** ** Rules of differentiation *)

Lemma slope_eq f t a b : has_slope f t a -> a = b -> has_slope f t b.
Proof. now intros H <-. Qed.

Lemma slope_const c t : has_slope (fun _ => c) t 0.
Proof. apply derivable_pt_lim_const. Qed.

Lemma slope_id t : has_slope (fun s => s) t 1.
Proof. apply derivable_pt_lim_id. Qed.

Lemma slope_opp f t a : has_slope f t a -> has_slope (fun s => - f s) t (- a).
Proof. apply derivable_pt_lim_opp. Qed.

Lemma slope_add f g t a b :
  has_slope f t a -> has_slope g t b -> has_slope (fun s => f s + g s) t (a + b).
Proof. apply derivable_pt_lim_plus. Qed.

Lemma slope_sub f g t a b :
  has_slope f t a -> has_slope g t b -> has_slope (fun s => f s - g s) t (a - b).
Proof. apply derivable_pt_lim_minus. Qed.

Lemma slope_mul f g t a b :
  has_slope f t a -> has_slope g t b -> has_slope (fun s => f s * g s) t (a * g t + f t * b).
Proof. apply derivable_pt_lim_mult. Qed.

Lemma slope_chain f g t a b :
  has_slope f (g t) a -> has_slope g t b -> has_slope (fun s => f (g s)) t (a * b).
Proof. intros; now apply (derivable_pt_lim_comp g f). Qed.

Lemma slope_exp g t b : has_slope g t b -> has_slope (fun s => exp (g s)) t (exp (g t) * b).
Proof. apply slope_chain, derivable_pt_lim_exp. Qed.

Lemma slope_ite P f g t a b :
  has_slope f t a -> has_slope g t b -> has_slope (fun s => ite P (f s) (g s)) t (ite P a b).
Proof. now cases. Qed.

Ltac with_variable :=
  lazymatch goal with |- has_slope ?f ?t ?a => change (has_slope (fun s => f s) t a); cbv beta end.

(** Prove [has_slope f t ?a] by following the shape of f. The tactic [known] does the rest. *)
Ltac differentiate_with known :=
  repeat (with_variable; lazymatch goal with
  | |- has_slope (fun _ => ?c) _ _ => apply slope_const
  | |- has_slope (fun s => s) _ _ => apply slope_id
  | |- has_slope (fun s => - @?f s) _ _ => apply (slope_opp f)
  | |- has_slope (fun s => @?f s + @?g s) _ _ => apply (slope_add f g)
  | |- has_slope (fun s => @?f s - @?g s) _ _ => apply (slope_sub f g)
  | |- has_slope (fun s => @?f s * @?g s) _ _ => apply (slope_mul f g)
  | |- has_slope (fun s => exp (@?g s)) _ _ => apply (slope_exp g)
  | |- has_slope (fun s => ite ?P (@?f s) (@?g s)) _ _ => apply (slope_ite P f g)
  | |- _ => known
  end).

(** Reduce [has_slope f t a] to an equation for a. *)
Ltac differentiate := eapply slope_eq; [differentiate_with ltac:(idtac; solve [eauto]) | cbv beta].

(** ** What a slope tells *)

Lemma slope_continuous f t a : has_slope f t a -> continuity_pt f t.
Proof. intro H; apply derivable_continuous_pt; now exists a. Qed.

Lemma continuity_iff f t :
  continuity_pt f t <->
  forall ε, 0 < ε -> exists δ, 0 < δ /\ forall h, Rabs h < δ -> Rabs (f (t + h) - f t) <= ε.
Proof.
  split; intros H ε Pos.
  - destruct (H ε Pos) as (δ & ? & Near); exists δ; split; [assumption |]; intros h Small.
    destruct (Req_dec h 0) as [-> | Moved]; [rewrite Rplus_0_r; cases; lra |].
    left; apply Near; repeat split; [lra |]; simpl; unfold R_dist; revert Small; cases; lra.
  - destruct (H (ε / 2)) as (δ & ? & Near); [lra |]; exists δ; split; [assumption |].
    intros s [_ Small%Near]; rewrite Rplus_minus in Small; simpl; unfold R_dist; lra.
Qed.

Lemma never_rises f f' s t :
  s <= t -> (forall r, s <= r <= t -> has_slope f r (f' r)) ->
  (forall r, s < r < t -> f' r <= 0) -> f t <= f s.
Proof.
  intros [Before | ->] Slope Down; [| lra].
  destruct (MVT_cor2 f f' s t Before Slope) as (r & Mean & Between%Down); nra.
Qed.

Lemma exp_le a b : a <= b -> exp a <= exp b.
Proof. intros [Less | ->]; [left; now apply exp_increasing | lra]. Qed.

(** A function that is no higher just before t is not falling at t. *)
Lemma slope_at_peak f s t a :
  s < t -> (forall r, s <= r <= t -> f r <= f t) -> has_slope f t a -> 0 <= a.
Proof.
  intros Before Peak Slope; apply Rnot_lt_le; intro Falling.
  destruct (Slope (- a)) as [δ Near]; [lra |].
  destruct (below_both δ (t - s)) as (h & ? & ? & ?); [apply cond_pos | lra |].
  destruct (Rabs_def2 _ _ (Near (- h) ltac:(lra) ltac:(cases; lra))) as [Quotient _].
  set (q := (f (t + - h) - f t) / - h) in Quotient.
  assert (q * - h = f (t + - h) - f t) by (unfold q; field; lra).
  specialize (Peak (t + - h) ltac:(lra)); nra.
Qed.

Lemma slope_when_flat f b s t r a :
  s < t -> (forall r, s <= r <= t -> f r = b) -> s <= r <= t -> has_slope f r a -> a = 0.
Proof.
  intros Before Flat Between Slope; apply NNPP; intros Steep%Rabs_pos_lt.
  destruct (Slope _ Steep) as [δ Near].
  destruct (below_both δ ((t - s) / 2)) as (h & ? & ? & ?); [apply cond_pos | lra |].
  assert (exists k, k <> 0 /\ Rabs k < δ /\ s <= r + k <= t) as (k & Moved & Small & ?)
    by (destruct (Rle_dec (r + h) t); [exists h | exists (- h)]; cases; lra).
  generalize (Near k Moved Small); rewrite !Flat by assumption.
  replace ((b - b) / k - a) with (- a) by now field.
  rewrite Rabs_Ropp; lra.
Qed.

(** A continuous function is the slope of its integral. *)
Lemma antiderivative_exists f :
  (forall t, continuity_pt f t) -> exists F, F 0 = 0 /\ forall t, has_slope F t (f t).
Proof.
  intro Continuous.
  assert (integrable : forall a b, Riemann_integrable f a b).
  { intros a b; destruct (Rle_dec a b); [| apply RiemannInt_P1];
      apply continuity_implies_RiemannInt; auto; lra. }
  exists (fun t => RiemannInt (integrable 0 t)); split; [apply RiemannInt_P9 |]; intro t.
  assert (Around : t - 1 <= t + 1) by lra.
  set (local := primitive Around (FTC_P1 Around (fun r _ => Continuous r))).
  apply derivable_pt_lim_locally_ext with (a := t - 1) (b := t + 1)
    (f := fun r => RiemannInt (integrable 0 (t - 1)) + local r); [lra | |].
  - intros r Between; unfold local, primitive; repeat destruct Rle_dec; try lra.
    apply RiemannInt_P26.
  - apply slope_eq with (0 + f t); [| lra].
    apply slope_add; [apply slope_const | apply RiemannInt_P28; lra].
Qed.

(** ** The maximum principle

    If the highest of finitely many curves gets above b, then at some moment it is above b and
    rising. Tilt the curves down by a small ε, and look where they are highest of all. *)
Theorem leader_rises {I} (g g' : R -> I -> R) (C : I -> Prop) b s t :
  finite I -> (forall r j, s <= r <= t -> has_slope (fun r => g r j) r (g' r j)) -> s <= t ->
  (forall j, C j -> g s j <= b) -> (exists j, C j /\ b < g t j) ->
  exists r j, s < r <= t /\ C j /\ (forall k, C k -> g r k <= g r j) /\ b < g r j /\ 0 < g' r j.
Proof.
  intros Fin Slope Before Start (late & C_late & Above).
  set (ε := (g t late - b) / (t - s + 1)).
  assert (0 < ε) by (apply Rdiv_lt_0_compat; lra).
  assert (ε * (t - s + 1) = g t late - b) by (unfold ε; field; lra).
  set (tilted := fun j r => g r j - ε * (r - s)).
  assert (Tilted : forall j r, s <= r <= t -> has_slope (tilted j) r (g' r j - ε))
    by (intros; unfold tilted; differentiate; lra).
  destruct (choice (fun j m => (forall r, s <= r <= t -> tilted j r <= tilted j m) /\ s <= m <= t))
    as [peak Peak]; [intro; apply continuity_ab_maj; eauto using slope_continuous |].
  destruct (argmax C (fun j => tilted j (peak j)) Fin) as (j & Cj & Best); [eauto |].
  assert (Highest : forall k r, C k -> s <= r <= t -> tilted k r <= tilted j (peak j))
    by (intros k r Ck ?; eapply Rle_trans, (Best k Ck); now apply Peak).
  destruct (Peak j) as [_ Between].
  assert (High : b < g (peak j) j)
    by (generalize (Highest late t C_late ltac:(lra)); unfold tilted; nra).
  assert (Later : s < peak j)
    by (destruct Between as [[? | Same] _]; [| rewrite <- Same in High; apply Start in Cj]; lra).
  exists (peak j), j; repeat split; try tauto.
  - intros k Ck; generalize (Highest k (peak j) Ck Between); unfold tilted; lra.
  - enough (0 <= g' (peak j) j - ε) by lra.
    apply (slope_at_peak (tilted j) s (peak j)); auto.
    intros; apply Highest; [assumption | lra].
Qed.

(** So the curves stay below b if, above b, the highest never rises. *)
Corollary stays_below {I} (g g' : R -> I -> R) (C : I -> Prop) b s t :
  finite I -> (forall r j, s <= r <= t -> has_slope (fun r => g r j) r (g' r j)) -> s <= t ->
  (forall j, C j -> g s j <= b) ->
  (forall r j, s < r <= t -> C j -> (forall k, C k -> g r k <= g r j) ->
    b < g r j -> g' r j <= 0) ->
  forall j, C j -> g t j <= b.
Proof.
  intros Fin Slope Before Start Held j Cj; apply Rnot_lt_le; intro Above.
  destruct (leader_rises g g' C b s t) as (r & k & ? & ? & ? & ? & Rising); eauto.
  now apply (Rlt_not_le _ _ Rising), Held.
Qed.
