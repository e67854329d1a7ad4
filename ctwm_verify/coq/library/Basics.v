(** * Cases, finite sums, largest values and masses *)

From Coq Require Export Lra Lia FunctionalExtensionality PropExtensionality.
From CTWM Require Export Model.

(** ** Cases *)

Lemma ite_true (P : Prop) a b : P -> ite P a b = a.
Proof. unfold ite; destruct excluded_middle_informative; tauto. Qed.

Lemma ite_false (P : Prop) a b : ~ P -> ite P a b = b.
Proof. unfold ite; destruct excluded_middle_informative; tauto. Qed.

(** Split the goal on each [ite], [Rabs], [Rmax] and [Rmin] in it, the innermost first. *)
Ltac cases :=
  unfold ite, Rabs, Rmax, Rmin;
  repeat match goal with
  | |- context [if ?test then _ else _] =>
      lazymatch test with context [if _ then _ else _] => fail | _ => destruct test end
  end.

(** Two words of the vocabulary, spelled as it spells them. *)
Definition maximum a b := ite (a < b) b a.
Definition absolute a := ite (a < 0) (- a) a.

Lemma absolute_is_Rabs : absolute = Rabs.
Proof. extensionality a; unfold absolute; cases; lra. Qed.

Lemma choose_spec {A} (any : A) (P : A -> Prop) : (exists a, P a) -> P (choose any P).
Proof. apply epsilon_spec. Qed.

Lemma Rabs_le_iff a b : Rabs a <= b <-> - b <= a <= b.
Proof. cases; lra. Qed.

Lemma below_both a b : 0 < a -> 0 < b -> exists c, 0 < c /\ c < a /\ c < b.
Proof. intros; exists (Rmin a b / 2); cases; lra. Qed.

Lemma above_both a b : exists c, a <= c /\ b <= c.
Proof. exists (Rmax a b); cases; lra. Qed.

Lemma nat_above a : exists k, a < INR k.
Proof.
  destruct (archimed a) as [Above _]; exists (Z.to_nat (up a)); rewrite INR_IZR_INZ.
  eapply Rlt_le_trans; [exact Above | apply IZR_le; lia].
Qed.

(** ** Sums *)

Section Sums.
  Context {A : Type}.
  Implicit Types (l : list A) (f g : A -> R).

  Lemma sum_ext l f g : (forall a, f a = g a) -> sum l f = sum l g.
  Proof. intro H; f_equal; extensionality a; apply H. Qed.

  Lemma sum_le l f g : (forall a, In a l -> f a <= g a) -> sum l f <= sum l g.
  Proof. induction l; simpl; intros; [lra | apply Rplus_le_compat; auto]. Qed.

  Lemma sum_const l c : sum l (fun _ => c) = INR (length l) * c.
  Proof. induction l; cbn [sum length]; [simpl | rewrite S_INR]; lra. Qed.

  Lemma sum_add l f g : sum l f + sum l g = sum l (fun a => f a + g a).
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_scale l c f : c * sum l f = sum l (fun a => c * f a).
  Proof. induction l as [| a l IH]; simpl; [| rewrite <- IH]; lra. Qed.

  Lemma sum_app l m f : sum (l ++ m) f = sum l f + sum m f.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_map {B} (h : B -> A) (l : list B) f : sum (map h l) f = sum l (fun b => f (h b)).
  Proof. induction l; simpl; congruence. Qed.

  Lemma sum_zero l f : (forall a, In a l -> f a = 0) -> sum l f = 0.
  Proof. induction l as [| a l IH]; simpl; intro H; [| rewrite IH, H by auto]; lra. Qed.

  Lemma sum_nonneg l f : (forall a, 0 <= f a) -> 0 <= sum l f.
  Proof. intro H; induction l as [| a l]; simpl; [| specialize (H a)]; lra. Qed.

  Lemma term_le_sum l f a : (forall b, 0 <= f b) -> In a l -> f a <= sum l f.
  Proof.
    intro H; induction l as [| b l IH]; simpl; [tauto |].
    pose proof (sum_nonneg l f H); specialize (H b).
    intros [-> | Later%IH]; lra.
  Qed.

  Lemma sum_single l f a : NoDup l -> In a l -> sum l (fun b => ite (b = a) (f b) 0) = f a.
  Proof.
    induction 1 as [| b l Fresh _ IH]; simpl; [tauto |]; intros [-> | Later].
    - rewrite ite_true, sum_zero; [lra | | reflexivity].
      intros; apply ite_false; congruence.
    - rewrite IH, ite_false by congruence; lra.
  Qed.
End Sums.

(** ** Finite types *)

Definition finite (I : Type) : Prop := exists l : list I, forall i, In i l.

Lemma finite_nodes (V : population) : finite V.
Proof. exists (nodes V); apply all_listed. Qed.

Lemma argmax {I} (S : I -> Prop) (f : I -> R) :
  finite I -> (exists i, S i) -> exists i, S i /\ forall j, S j -> f j <= f i.
Proof.
  intros [l Listed] [first In_S].
  enough (exists i, S i /\ forall j, In j l -> S j -> f j <= f i) as (i & ? & ?) by eauto.
  clear Listed; induction l as [| a l (i & Si & Best)]; [exists first; simpl; tauto |].
  destruct (classic (S a /\ f i < f a)) as [[Sa Higher] | No_higher].
  - exists a; split; [assumption |].
    intros j [-> | Later] Sj; [| specialize (Best j Later Sj)]; lra.
  - exists i; split; [assumption |].
    intros j [-> | Later] Sj; [apply Rnot_lt_le; tauto | auto].
Qed.

(** If each of finitely many things holds from some point on, then from some point on all do. *)
Lemma all_eventually {I} (P : I -> R -> Prop) :
  finite I -> (forall i, exists T, forall t, T <= t -> P i t) ->
  exists T, forall t, T <= t -> forall i, P i t.
Proof.
  intros [l Listed] Each.
  enough (exists T, forall t, T <= t -> forall i, In i l -> P i t) as [T ?] by eauto.
  clear Listed; induction l as [| a l [T Rest]]; [exists 0; simpl; tauto |].
  destruct (Each a) as [S First], (above_both S T) as (U & ? & ?).
  exists U; intros t ? i [<- | Later]; [apply First | apply Rest]; auto; lra.
Qed.

(** Likewise for all small enough sizes. *)
Lemma all_near {I} (P : I -> R -> Prop) :
  finite I -> (forall i, exists δ, 0 < δ /\ forall h, Rabs h < δ -> P i h) ->
  exists δ, 0 < δ /\ forall h, Rabs h < δ -> forall i, P i h.
Proof.
  intros [l Listed] Each.
  enough (exists δ, 0 < δ /\ forall h, Rabs h < δ -> forall i, In i l -> P i h)
    as (δ & ? & ?) by eauto 6.
  clear Listed; induction l as [| a l (δ & Pos & Rest)]; [exists 1; simpl; split; [lra | tauto] |].
  destruct (Each a) as (δ' & Pos' & First), (below_both δ δ' Pos Pos') as (d & ? & ? & ?).
  exists d; split; [assumption |].
  intros h ? i [<- | Later]; [apply First | apply Rest]; auto; lra.
Qed.

Lemma finite_bound {I} (f : I -> R) : finite I -> exists b, 0 < b /\ forall i, Rabs (f i) <= b.
Proof.
  intro Fin; destruct (all_eventually (fun i b => Rabs (f i) <= b) Fin) as [T Bound]; [eauto |].
  destruct (above_both T 1) as (b & ? & ?); exists b; split; [lra | auto].
Qed.

(** ** Largest opinions, and masses *)

Lemma largest_spec {V : population} (x : V -> R) S : is_largest x S (largest x S).
Proof.
  unfold largest; apply choose_spec; destruct (classic (exists j, S j)) as [Some | None].
  - destruct (argmax S x (finite_nodes V) Some) as (i & ? & ?); exists (x i); split; eauto.
  - exists 0; split; [intros j Sj; elim None; eauto | auto].
Qed.

Section Mass.
  Context {V : population} (W : network V) (i : V).
  Implicit Types S T : V -> Prop.

  Lemma mass_le S T : (forall j, S j -> T j) -> mass W i S <= mass W i T.
  Proof.
    intro Within; apply sum_le; intros j _.
    pose proof (weight_nonneg V W i j); specialize (Within j); cases; lra || tauto.
  Qed.

  Lemma mass_ext S T : (forall j, S j <-> T j) -> mass W i S = mass W i T.
  Proof. intro Same; apply Rle_antisym; apply mass_le, Same. Qed.

  Lemma mass_none S : (forall j, ~ S j) -> mass W i S = 0.
  Proof. intro Empty; apply sum_zero; intros j _; apply ite_false, Empty. Qed.

  Lemma mass_all S : (forall j, S j) -> mass W i S = 1.
  Proof. intro Full; rewrite <- (row_sum V W i); apply sum_ext; intro; apply ite_true, Full. Qed.

  Lemma mass_nonneg S : 0 <= mass W i S.
  Proof. rewrite <- (mass_none (fun _ => False)) by tauto; apply mass_le; tauto. Qed.

  Lemma mass_split S T :
    mass W i S = mass W i (fun j => S j /\ T j) + mass W i (fun j => S j /\ ~ T j).
  Proof. unfold mass; rewrite sum_add; apply sum_ext; intro; cases; lra || tauto. Qed.

  Lemma mass_not S : mass W i S + mass W i (fun j => ~ S j) = 1.
  Proof.
    rewrite <- (row_sum V W i); unfold mass; rewrite sum_add.
    apply sum_ext; intro; cases; lra || tauto.
  Qed.

  Lemma mass_single j : mass W i (fun k => k = j) = W i j.
  Proof. apply sum_single; [apply listed_once | apply all_listed]. Qed.
End Mass.
