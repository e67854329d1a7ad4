(** * A closed set that meets each line of one direction at most once has measure zero

    Take a bounded part of the set, and M copies of it, each shifted 1/M further along the
    direction. The copies lie apart, so on a fine grid no cell meets two of them. The cells that
    one copy meets then take up no more than 1/M of a fixed box. *)

From Coq Require FinFun.
From CTWM Require Export Limits.

Local Notation decide := excluded_middle_informative.

(** ** Counting *)

Lemma NoDup_app {A} (l m : list A) :
  NoDup l -> NoDup m -> (forall a, In a l -> ~ In a m) -> NoDup (l ++ m).
Proof. induction 1; simpl; auto; intros; constructor; [rewrite in_app_iff |]; firstorder. Qed.

Lemma sublist {A} (P : A -> Prop) (l : list A) :
  (forall a, P a -> In a l) -> exists m, NoDup m /\ forall a, In a m <-> P a.
Proof.
  intro Within.
  exists (nodup (fun a b => decide (a = b))
    (filter (fun a => if decide (P a) then true else false) l)).
  split; [apply NoDup_nodup |]; intro a; rewrite nodup_In, filter_In.
  specialize (Within a); destruct (decide (P a)); intuition congruence.
Qed.

(** If M images of a list lie apart within another, that is M times as long. *)
Lemma copies_fit {A} (shift : nat -> A -> A) (l box : list A) M :
  NoDup l -> (forall m, FinFun.Injective (shift m)) ->
  (forall m a, (m < M)%nat -> In a l -> In (shift m a) box) ->
  (forall m k a b, (m < k < M)%nat -> In a l -> In b l -> shift k a <> shift m b) ->
  (M * length l <= length box)%nat.
Proof.
  intros Distinct Injective Fits Apart.
  set (copies := nat_rect _ nil (fun m earlier => map (shift m) l ++ earlier) : nat -> list A).
  assert (Members : forall k c, In c (copies k) ->
    exists m a, (m < k)%nat /\ In a l /\ c = shift m a).
  { induction k as [| k IH]; [intros c [] |]; simpl.
    intros c [(a & <- & ?)%in_map_iff | (m & a & ? & ?)%IH]%in_app_iff; eauto 6. }
  replace (M * length l)%nat with (length (copies M))
    by (clear; induction M; simpl; [| rewrite app_length, map_length]; auto).
  apply NoDup_incl_length; [| intros c (m & a & ? & ? & ->)%Members; auto].
  enough (forall k, (k <= M)%nat -> NoDup (copies k)) by auto.
  induction k as [| k IH]; intro; [constructor |].
  apply NoDup_app; [now apply FinFun.Injective_map_NoDup | apply IH; lia |].
  intros c (a & <- & ?)%in_map_iff (m & b & ? & ? & Same)%Members.
  revert Same; apply Apart; auto.
Qed.

Lemma grid_points (V : population) K : exists grid : list (V -> nat),
  length grid = (K ^ length (nodes V))%nat /\ forall p, (forall j, p j < K)%nat -> In p grid.
Proof.
  enough (Partial : forall l, exists grid : list (V -> nat), length grid = (K ^ length l)%nat /\
    forall p, (forall j, p j < K)%nat -> (forall j, ~ In j l -> p j = O) -> In p grid).
  { destruct (Partial (nodes V)) as (grid & ? & Holds); exists grid; split; [assumption |].
    intros; apply Holds; [assumption | intros j []; apply all_listed]. }
  induction l as [| a l (grid & Length & Holds)].
  - exists ((fun _ => O) :: nil); split; [reflexivity |].
    intros p _ Zero; left; extensionality j; symmetry; auto.
  - set (put := fun k (p : V -> nat) j => if decide (j = a) then k else p j).
    exists (map (fun both => put (fst both) (snd both)) (list_prod (seq 0 K) grid)); split.
    { now rewrite map_length, prod_length, seq_length, Length. }
    intros p Small Zero; apply in_map_iff; exists (p a, put O p); unfold put; split.
    + extensionality j; simpl; destruct decide; congruence.
    + apply in_prod; [apply in_seq; specialize (Small a); lia |].
      apply Holds; intro j; destruct decide; auto; [specialize (Small a); lia |].
      intro; apply Zero; simpl; intuition.
Qed.

Lemma floor_exists a : 0 <= a -> exists k, INR k <= a <= INR k + 1.
Proof.
  intro Pos; destruct (nat_above a) as [n Above]; induction n as [| n IH]; [simpl in *; lra |].
  rewrite S_INR in Above; destruct (Rlt_dec a (INR n)); [auto | exists n; lra].
Qed.

(** ** The theorem *)

Section Thin.
  Context {V : population} (Z : (V -> R) -> Prop) (A : V -> Prop).
  Let shifted x c := fun j => x j + ite (A j) c 0.
  Hypotheses (Closed : closed Z) (Thin : forall x c, 0 < c -> Z x -> ~ Z (shifted x c)).

  Let part B x := Z x /\ forall j, Rabs (x j) <= B.

  (** A shift by c brings the bounded part within h of the set. *)
  Let touches B c h x := part B x /\ exists y, Z y /\ forall j, Rabs (shifted x c j - y j) <= h.

  (** For small h it does not: a limit point would lie in the set, and so would its shift. *)
  Lemma shift_lies_apart B c : 0 < c -> exists h, 0 < h /\ forall x, ~ touches B c h x.
  Proof.
    intro Pos; apply NNPP; intro Never.
    destruct (choice (fun t x => touches B c (exp (- t)) x)) as [X Touches].
    { intro t; apply not_all_not_ex; intro; apply Never; eauto using exp_pos. }
    destruct (limit_point_exists X B (finite_nodes V)) as [z Near]; [intros; apply Touches |].
    apply (Thin z c Pos); apply Closed; intros ε Pos_ε.
    - destruct (Near ε 0 Pos_ε) as (t & _ & ?); exists (X t); split; [apply Touches | assumption].
    - destruct (Near (ε / 2) (- ln (ε / 2))) as (t & Late & Near_z); [lra |].
      destruct (Touches t) as (_ & y & ? & Near_y); exists y; split; [assumption |]; intro j.
      assert (exp (- t) <= ε / 2) by (rewrite <- (exp_ln (ε / 2)); [apply exp_le |]; lra).
      generalize (Near_z j), (Near_y j); unfold shifted; rewrite !Rabs_le_iff; lra.
  Qed.

  Lemma shifts_lie_apart B step M : 0 < step ->
    exists δ, 0 < δ /\ forall h m x, h <= δ -> (0 < m <= M)%nat -> ~ touches B (INR m * step) h x.
  Proof.
    intro Pos; induction M as [| M (δ & Pos_δ & Earlier)]; [exists 1; split; [lra | lia] |].
    destruct (shift_lies_apart B (INR (S M) * step)) as (δ' & Pos' & Last).
    { apply Rmult_lt_0_compat; [apply lt_0_INR; lia | assumption]. }
    destruct (below_both δ δ' Pos_δ Pos') as (d & ? & ? & ?); exists d; split; [assumption |].
    intros h m x Small Range; destruct (Nat.eq_dec m (S M)) as [-> | ?];
      [| apply Earlier; lra || lia].
    intros (? & y & ? & Near); apply (Last x); split; [assumption |].
    exists y; split; [assumption |]; intro j; specialize (Near j); lra.
  Qed.

  (** A grid of mesh h, on which each of the M shifts is q cells long. *)
  Section Grid.
    Variables (B M q : nat) (h : R).
    Hypotheses (Pos : 0 < h) (Mesh : h * INR (M * q) = 1).
    Hypothesis Apart : forall m x, (0 < m <= M)%nat -> ~ touches (INR B) (INR m * (h * INR q)) h x.

    Let cell (p : V -> nat) := {| corner := fun j => h * INR (p j) - INR B; side := h |}.
    Let met p := exists x, part (INR B) x /\ in_cube (cell p) x.
    Let shift m (p : V -> nat) j := (p j + if decide (A j) then m * q else 0)%nat.
    Let width := ((2 * B + 2) * (M * q))%nat.

    Lemma in_some_cell x : part (INR B) x -> exists p, in_cube (cell p) x.
    Proof.
      intros [_ Bound].
      apply (choice (fun j k => h * INR k - INR B <= x j <= h * INR k - INR B + h)); intro j.
      specialize (Bound j); apply Rabs_le_iff in Bound.
      assert (h * ((x j + INR B) / h) = x j + INR B) by (field; lra).
      destruct (floor_exists ((x j + INR B) / h)) as [k ?]; [| exists k]; nra.
    Qed.

    Lemma shift_fits m p j : (m < M)%nat -> met p -> (shift m p j < width)%nat.
    Proof.
      intros Early (x & [_ Bound] & Inside); specialize (Bound j); specialize (Inside j).
      assert (0 < M * q)%nat by (destruct (M * q)%nat; simpl in Mesh; lra || lia).
      enough (p j <= (B + B) * (M * q))%nat by (unfold shift, width; destruct decide; nia).
      apply INR_le, (Rmult_le_reg_l h); [assumption |]; rewrite mult_INR, plus_INR.
      apply Rabs_le_iff in Bound; simpl in Inside; nra.
    Qed.

    Lemma shifts_differ m k p p' : (m < k < M)%nat -> met p -> met p' -> shift k p <> shift m p'.
    Proof.
      intros Order (x & Part & In_x) (y & [Zy _] & In_y) Same.
      apply (Apart (k - m) x); [lia |]; split; [assumption |].
      exists y; split; [assumption |]; intro j.
      generalize (f_equal (fun p => h * INR (p j)) Same), (In_x j), (In_y j).
      unfold shift, shifted; rewrite Rabs_le_iff, minus_INR, !plus_INR by lia; simpl.
      cases; rewrite ?mult_INR; simpl; lra.
    Qed.

    Lemma few_cells : exists cubes,
      (forall x, part (INR B) x -> exists c, In c cubes /\ in_cube c x) /\
      INR M * sum cubes volume <= INR (2 * B + 2) ^ length (nodes V).
    Proof.
      assert (0 < M)%nat by (destruct M; simpl in Mesh; lra || lia).
      destruct (grid_points V width) as (grid & Length & Holds).
      destruct (sublist met grid) as (cells & Distinct & Met).
      { intros p Meets; apply Holds; intro j.
        generalize (shift_fits O p j ltac:(assumption) Meets); unfold shift; lia. }
      exists (map cell cells); split.
      - intros x Part; destruct (in_some_cell x Part) as [p Inside].
        exists (cell p); split; [apply in_map, Met; now exists x | assumption].
      - assert (Few : (M * length cells <= length grid)%nat).
        { apply (copies_fit shift); [assumption | | |].
          - intros m p p' Same; extensionality j.
            generalize (equal_f Same j); unfold shift; lia.
          - intros m p ? ?%Met; apply Holds; intro; now apply shift_fits.
          - intros m k p p' ? ?%Met ?%Met; now apply shifts_differ. }
        rewrite sum_map; unfold volume; cbn [side cell]; rewrite sum_const, Rabs_pos_eq by lra.
        replace (INR (2 * B + 2)) with (INR width * h)
          by (unfold width; rewrite (mult_INR (2 * B + 2)), Rmult_assoc,
            (Rmult_comm _ h), Mesh; lra).
        rewrite Rpow_mult_distr, <- Rmult_assoc, <- mult_INR, <- pow_INR, <- Length.
        apply Rmult_le_compat_r; [apply pow_le; lra | now apply le_INR].
    Qed.
  End Grid.

  Lemma part_is_small B ε : 0 < ε -> exists cubes,
    (forall x, part (INR B) x -> exists c, In c cubes /\ in_cube c x) /\ sum cubes volume <= ε.
  Proof.
    intro Pos; set (box := INR (2 * B + 2) ^ length (nodes V)).
    destruct (fraction_below box ε Pos) as (M & Pos_M & Share).
    assert (Step : 0 < / INR M) by now apply Rinv_0_lt_compat.
    destruct (shifts_lie_apart (INR B) (/ INR M) M Step) as (δ & Pos_δ & Apart).
    destruct (fraction_below (/ INR M) δ Pos_δ) as (q & Pos_q & Fine).
    destruct (few_cells B M q (/ INR M / INR q)) as (cubes & Cover & Few).
    - now apply Rdiv_lt_0_compat.
    - rewrite mult_INR; field; lra.
    - replace (_ * INR q) with (/ INR M) by (field; lra); intros; apply Apart; [lra | assumption].
    - exists cubes; split; [assumption |]; fold box in Few.
      assert (INR M * (box / INR M) = box) by (field; lra); nra.
  Qed.

  Theorem thin_closed_null : null Z.
  Proof.
    intros ε Pos.
    assert (Share : forall k, 0 < ε / 2 * (/ 2) ^ k) by (intro k; generalize (pow_lt (/ 2) k); nra).
    destruct (choice _ (fun k => part_is_small k _ (Share k))) as [batch Batch].
    exists batch; split.
    - intros x Zx; destruct (finite_bound x (finite_nodes V)) as (b & _ & Bound).
      destruct (nat_above b) as [k ?]; exists k; apply Batch; split; [assumption |].
      intro j; specialize (Bound j); lra.
    - intro m; apply Rle_trans with (ε - ε / 2 * (/ 2) ^ m); [| specialize (Share m); lra].
      induction m as [| m IH]; [generalize (proj2 (Batch O)) | generalize (proj2 (Batch (S m)))];
        simpl; lra.
  Qed.
End Thin.
