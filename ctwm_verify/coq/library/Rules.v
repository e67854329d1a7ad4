(** * The kernel's rules about sets, Med, numbers and steps

    The exporter calls each rule's Python on generic arguments, and Coq checks that [rule_NAME]
    proves the result. Where the statement varies with a rule's constants, the tactic [by_NAME]
    fits the theorem to it. *)

From CTWM Require Export Median.

(** ** Quantifiers *)

Theorem rule_instance {A} (holds : A -> Prop) a : (forall b, holds b) -> holds a.
Proof. auto. Qed.

Theorem rule_witness {A} (any : A) (holds : A -> Prop) :
  holds (choose any (fun a => ~ holds a)) -> forall a, holds a.
Proof. intros Even a; apply NNPP; intro; apply (choose_spec any (fun a => ~ holds a)); eauto. Qed.

Ltac by_witness := apply rule_witness.

(** ** Sets, weights and Med *)

Lemma positive_term {A} (l : list A) f : 0 < sum l f -> exists a, 0 < f a.
Proof.
  induction l as [| a l IH]; simpl; [lra |]; intro.
  destruct (Rlt_dec 0 (f a)); [eauto | apply IH; lra].
Qed.

Lemma ite_and (P Q : Prop) a : ite (P /\ Q) a 0 = ite P (ite Q a 0) 0.
Proof. cases; tauto. Qed.

Lemma ite_not (P : Prop) a b : ite (~ P) a b = ite P b a.
Proof. cases; tauto. Qed.

Lemma size_le_length {V : population} (S : V -> Prop) : size S <= INR (length (nodes V)).
Proof. rewrite <- Rmult_1_r, <- sum_const; apply sum_le; intros; cases; lra. Qed.

Section Finite.
  Context {V : population}.
  Implicit Types (W : network V) (x : V -> R) (S T : V -> Prop).

  Theorem rule_regions W i S : mass W i S <= 0 \/ S (choose (anyone V) S).
  Proof.
    destruct (classic (exists j, S j)); [right; now apply choose_spec |].
    left; rewrite mass_none; [lra | eauto].
  Qed.

  Theorem rule_support W i S : 0 < mass W i S -> exists j, S j /\ 0 < W i j.
  Proof. intros [j Term]%positive_term; exists j; revert Term; cases; [auto | lra]. Qed.

  Theorem rule_summation total (share : V -> R) :
    total = sum (nodes V) share -> 0 < total -> exists j, 0 < share j.
  Proof. intros ->; apply positive_term. Qed.

  Theorem rule_counting S (i : V) : whole (size S) /\ size (fun j => j = i) = 1.
  Proof.
    split; [| apply (sum_single _ (fun _ => 1)); [apply listed_once | apply all_listed]].
    unfold size; induction (nodes V) as [| j l [k IH]]; [now exists O |]; cbn [sum]; rewrite IH.
    cases; [exists (Datatypes.S k); rewrite S_INR | exists k]; lra.
  Qed.

  Theorem rule_numbering first second n : andb (1 <=? first) (first <? second) = true ->
    IZR (Z.of_nat second) = n -> n <= size (fun _ : V => True) ->
    numbered V first <> numbered V second.
  Proof.
    intros [?%Nat.leb_le ?%Nat.ltb_lt]%andb_prop <- Enough Same; rewrite <- INR_IZR_INZ in Enough.
    assert (second <= length (nodes V))%nat by (eapply INR_le, Rle_trans, size_le_length; eauto).
    apply (NoDup_nth (nodes V)) in Same; [lia | apply listed_once | lia ..].
  Qed.

  Theorem rule_med_definition W x i :
    weighted_median W x i (med W x i) /\
    forall k, mass W i (fun j => x j < x k) <= 1 / 2 /\ mass W i (fun j => x k < x j) <= 1 / 2 ->
      absolute (med W x i - x i) <= absolute (x k - x i).
  Proof.
    rewrite absolute_is_Rabs; destruct (med_spec W x i) as [Is Nearest]; split; [assumption |].
    intros k Balanced; apply Nearest; split; eauto.
  Qed.

  Theorem rule_largest_opinion x S :
    (forall j, S j -> x j <= largest x S) /\
    ((forall j, S j -> x j <> largest x S) -> ~ (exists j, S j) /\ largest x S = 0).
  Proof.
    destruct (largest_spec x S) as [Above [(j & Sj & Held) | Empty]]; split; auto.
    intro Nowhere; now elim (Nowhere j).
  Qed.

  (** By induction on the length of a list that holds the set. *)
  Theorem rule_minimal_set (has : (V -> Prop) -> Prop) :
    (forall S, ~ has S) \/
    exists S, has S /\ forall T, has T /\ (forall j, T j -> S j) -> forall j, S j -> T j.
  Proof.
    apply NNPP; intros [Some None]%not_or_and; apply Some.
    enough (forall n l S, (length l < n)%nat -> (forall j, S j -> In j l) -> ~ has S)
      by eauto using all_listed.
    induction n as [| n IH]; intros l S Short Within Has; [lia |].
    apply None; exists S; split; [assumption |]; intros T [Has_T Smaller] j Sj; apply NNPP; intro.
    set (decide := fun a b : V => excluded_middle_informative (a = b)).
    apply (IH (remove decide j l) T); [| | assumption].
    - generalize (remove_length_lt decide l j (Within j Sj)); lia.
    - intros k Tk; apply in_in_remove; [congruence | auto].
  Qed.
End Finite.

(** The equations of [regions] hold node by node: each node lies in just one region. *)
Ltac by_regions :=
  repeat match goal with |- _ /\ _ => split end;
  lazymatch goal with
  | |- _ <= _ => apply mass_nonneg
  | |- mass ?W ?i ?S <= 0 \/ _ => exact (rule_regions W i S)
  | |- _ = _ =>
      try match goal with |- context [mass ?W ?i] => rewrite <- (row_sum _ W i) end;
      unfold mass; rewrite ?sum_add; apply sum_ext; intro; cbv beta;
      rewrite ?ite_and, ?ite_not; cases; ring
  end.

Ltac by_numbering := apply rule_numbering; reflexivity.

(** A combination of masses and sizes is the sum of the nodes' shares in it. *)
Lemma share_of_mass {V} (W : network V) i S :
  mass W i S = sum (nodes V) (fun j => ite (S j) (mass W i (fun k => k = j)) 0).
Proof. apply sum_ext; intro; now rewrite mass_single. Qed.

Lemma share_of_sum {A} (l : list A) a b f g :
  a = sum l f -> b = sum l g -> a + b = sum l (fun j => f j + g j).
Proof. intros -> ->; apply sum_add. Qed.

Lemma share_of_multiple {A} (l : list A) (h : R -> R) a f :
  (forall b, h b = h 1 * b) -> a = sum l f -> h a = sum l (fun j => h 1 * f j).
Proof. intros Linear ->; rewrite Linear; apply sum_scale. Qed.

Ltac by_shares :=
  lazymatch goal with |- _ = sum ?l _ => eapply (eq_trans (y := sum l _)) end; [
    repeat (lazymatch goal with
    | |- mass _ _ _ = _ => apply share_of_mass
    | |- size _ = _ => unfold size at 1; reflexivity
    | |- 0 = _ => symmetry; apply (sum_zero _ (fun _ => 0)); reflexivity
    | |- ?a + ?b = _ => apply (share_of_sum _ a b)
    | |- ?a - ?b = _ => apply (share_of_sum _ a (- b))
    | |- - ?a = _ => apply (share_of_multiple _ Ropp a); [intro; ring |]
    | |- ?c * ?a = _ => apply (share_of_multiple _ (Rmult c) a); [intro; ring |]
    | |- blend ?c ?a 0 = _ =>
        apply (share_of_multiple _ (fun b => blend c b 0) a); [intro; unfold blend; ring |]
    end)
  | apply sum_ext; intro; unfold blend; cbv beta; field].

(** ** Products, decay and whole numbers *)

Theorem rule_blend_range γ a b :
  (γ = 0 \/ a = b -> blend γ a b = b) /\ (γ = 1 -> blend γ a b = a) /\
  (0 < γ /\ γ < 1 /\ a <> b -> a < blend γ a b < b \/ b < blend γ a b < a).
Proof.
  unfold blend; repeat split; [intros [-> | ->]; lra | intros ->; lra |].
  intros (? & ? & [? | ?]%Rdichotomy); [left | right]; split; nra.
Qed.

Theorem rule_blend_slope γ a b c :
  0 <= γ /\ γ <= 1 /\ b <= c -> 0 <= blend γ a c - blend γ a b <= c - b.
Proof. unfold blend; intros (? & ? & ?); split; nra. Qed.

Theorem rule_blend_sum γ a b k c d :
  blend γ (a + k * c) (b + k * d) = blend γ a b + k * blend γ c d.
Proof. unfold blend; ring. Qed.

Ltac by_blend_sum := apply rule_blend_sum || (unfold blend; ring).

Theorem rule_blend_share γ δ a b :
  let gap := blend γ a b - blend δ a b in
  (γ = δ \/ a = b -> gap = 0) /\
  (δ < γ /\ b < a \/ γ < δ /\ a < b -> 0 < gap) /\ (δ < γ /\ a < b \/ γ < δ /\ b < a -> gap < 0).
Proof. unfold blend; repeat split; [intros [-> | ->] | intros [[] | []] ..]; nra. Qed.

Theorem rule_decay a t rate s : s = rate * t -> decayed rate a t = blend (decayed 1 1 s) a 0.
Proof. intros ->; unfold blend, decayed; replace (- (1) * (rate * t)) with (- rate * t); ring. Qed.

(** At the rate 0, Python leaves the amount as it is. *)
Ltac by_decay :=
  (apply rule_decay; ring)
  || (unfold blend, decayed; rewrite Rmult_0_l, Rmult_0_r, exp_0; ring).

Lemma exp_above_tangent a : 1 + a <= exp a.
Proof.
  destruct (Req_dec a 0) as [-> | ?]; [rewrite exp_0; lra | left; now apply exp_ineq1].
Qed.

Theorem rule_exponential s t :
  let e := decayed 1 1 in
  0 < e s /\ 1 - s <= e s /\ e s + blend s (e s) 0 <= 1 /\ (s = 0 -> e s = 1) /\
  (s < t -> e t < e s) /\ e (s + t) = blend (e s) (e t) 0.
Proof.
  intro e; assert (E : forall r, e r = exp (- r))
    by (intro; unfold e, decayed; rewrite Rmult_1_l; f_equal; ring).
  rewrite !E; unfold blend; pose proof (exp_pos (- s)); repeat split.
  - assumption.
  - apply exp_above_tangent.
  - assert (exp (- s) * exp s = 1) by now rewrite <- exp_plus, Rplus_opp_l, exp_0.
    pose proof (exp_above_tangent s); nra.
  - intros ->; now rewrite Ropp_0, exp_0.
  - intro; apply exp_increasing; lra.
  - rewrite Ropp_plus_distr, exp_plus; ring.
Qed.

Theorem rule_whole_numbers a b :
  (whole a <-> a = 0 \/ whole (a + -1)) /\ (whole a -> a = 0 \/ 1 <= a) /\
  (whole a /\ whole b -> whole (a + b) /\ (a <= b \/ b + 1 <= a)).
Proof.
  split; [split | split].
  - intros [[| k] ->]; [now left | right; exists k; rewrite S_INR; lra].
  - intros [-> | [k ?]]; [now exists O | exists (S k); rewrite S_INR; lra].
  - intros [[| k] ->]; [now left | right; apply (le_INR 1); lia].
  - intros [[k ->] [m ->]]; split; [exists (k + m)%nat; now rewrite plus_INR |].
    rewrite <- S_INR; destruct (le_lt_dec k m); [left | right]; now apply le_INR.
Qed.

(** ** Steps *)

Lemma Int_part_is t z : IZR z <= t < IZR z + 1 -> Int_part t = z.
Proof.
  intro; unfold Int_part; rewrite <- (tech_up t (z + 1)); [lia | rewrite plus_IZR; lra ..].
Qed.

Theorem rule_orbit_step {V : population} (x : V -> R) f before now :
  (now < 1 -> forall j, orbit x f now j = x j) /\
  (0 <= before /\ now = before + 1 -> forall j, orbit x f now j = f (orbit x f before) j).
Proof.
  unfold orbit; split.
  - intro; assert (Int_part now < 1)%Z by (apply lt_IZR; generalize (base_Int_part now); lra).
    now replace (Z.to_nat _) with O by lia.
  - intros [Started ->]; pose proof (base_Int_part before).
    assert (-1 < Int_part before)%Z by (apply lt_IZR; lra).
    rewrite (Int_part_is (before + 1) (Int_part before + 1)) by (rewrite plus_IZR; lra).
    now replace (Z.to_nat (_ + 1)) with (S (Z.to_nat (Int_part before))) by lia.
Qed.

Theorem rule_induction (holds : R -> Prop) since :
  (forall t, since <= t -> holds t) \/
  (exists t, since <= t /\ t < since + 1 /\ ~ holds t) \/
  (exists t, since <= t /\ holds t /\ ~ holds (t + 1)).
Proof.
  apply NNPP; intros [Fails [Early Breaks]%not_or_and]%not_or_and; apply Fails.
  intro t; destruct (nat_above (t - since)) as [n Before]; revert t Before.
  induction n as [| n IH]; intros t Before Later; [simpl in Before; lra |].
  rewrite S_INR in Before; apply NNPP; intro.
  destruct (Rlt_dec t (since + 1)); [apply Early; eauto |].
  apply Breaks; exists (t - 1); replace (t - 1 + 1) with t by ring.
  repeat split; [| apply IH | assumption]; lra.
Qed.

Lemma reachable_update {V} (W : network V) x y i : reachable W x y -> reachable W x (update W y i).
Proof. intros [turns ->]; exists (turns ++ i :: nil); now rewrite fold_left_app. Qed.

Theorem rule_update {V} (W : network V) x y i z :
  (forall j, z j = x j) \/ reachable W x y /\ (forall j, z j = update W y i j) -> reachable W x z.
Proof.
  intros [Same | [Before Same]]; rewrite (functional_extensionality _ _ Same);
    [now exists nil | now apply reachable_update].
Qed.

Theorem rule_update_induction {V} (W : network V) (holds : (V -> R) -> Prop) x y :
  reachable W x y /\ holds x /\ ~ holds y ->
  exists z, reachable W x z /\ holds z /\ ~ forall i, holds (update W z i).
Proof.
  intros ([turns ->] & Start & Fails); induction turns as [| i turns IH] using rev_ind; [easy |].
  rewrite fold_left_app in Fails.
  destruct (classic (holds (fold_left (update W) turns x))); [| auto].
  exists (fold_left (update W) turns x); repeat split; [now exists turns | assumption |].
  intro Kept; apply Fails, Kept.
Qed.
