(** * Networks and values that are written out in fractions *)

From Coq Require Fin FinFun Eqdep_dec.
From CTWM Require Export Basics Expressions.

Fixpoint all_below n : list (Fin.t n) :=
  match n with O => [] | S n => Fin.F1 :: map Fin.FS (all_below n) end.

Lemma all_below_complete n (i : Fin.t n) : In i (all_below n).
Proof. induction i; simpl; auto using in_map. Qed.

Lemma all_below_once n : NoDup (all_below n).
Proof.
  induction n; constructor; [now intros (i & ? & _)%in_map_iff|].
  apply FinFun.Injective_map_NoDup; [exact Fin.FS_inj|assumption].
Qed.

Fixpoint place {n} (i : Fin.t n) : nat := match i with Fin.F1 => O | Fin.FS j => S (place j) end.

Lemma place_in_list n (i : Fin.t n) : nth_error (all_below n) (place i) = Some i.
Proof. induction i; simpl; auto using map_nth_error. Qed.

(** The nodes in places 0 to [last]. *)
Definition nodes_up_to (last : nat) : population :=
  Build_population (Fin.t (S last)) (all_below _) Fin.F1 (all_below_complete _) (all_below_once _).

Section Concrete.
Context {last : nat}.
Local Notation V := (nodes_up_to last).

Definition same_node (i j : V) := place i =? place j.

Lemma same_node_ok i j : if same_node i j then i = j else i <> j.
Proof.
  unfold same_node. destruct (Nat.eqb_spec (place i) (place j)) as [same|]; [|congruence].
  pose proof (place_in_list _ i) as listed. rewrite same, place_in_list in listed. congruence.
Qed.

Lemma place_small (i : V) : (place i < length (nodes V))%nat.
Proof. apply nth_error_Some. now rewrite (place_in_list _ i : nth_error (nodes V) _ = _). Qed.

Lemma node_in_place (i : V) : nth (place i) (nodes V) (anyone V) = i.
Proof. apply nth_error_nth, place_in_list. Qed.

Definition entry (values : list Q) (j : V) := nth (place j) values 0%Q.
Definition vector_of (values : list Q) (j : V) := Q2R (entry values j).
Definition set_of (members : list bool) (j : V) := nth (place j) members false = true.

Definition is_stochastic (rows : list (list Q)) :=
  forallb (fun i : V =>
    let row := entry (nth (place i) rows []) in
    forallb (fun j => Qle_bool 0 (row j)) (nodes V)
    && Qeq_bool (fold_right (fun j => Qplus (row j)) 0%Q (nodes V)) 1) (nodes V).

Record matrix := Matrix { rows : list (list Q); stochastic : is_stochastic rows = true }.

Lemma same_rows (M M' : matrix) : rows M = rows M' -> M = M'.
Proof. destruct M, M'. simpl. intros <-. f_equal. apply Eqdep_dec.UIP_dec, bool_dec. Qed.

Definition share (M : matrix) (i j : V) := entry (nth (place i) (rows M) []) j.

Lemma row_is_stochastic M i :
  (forall j, 0 <= Q2R (share M i j)) /\ sum (nodes V) (fun j => Q2R (share M i j)) = 1.
Proof.
  destruct (andb_prop _ _ (proj1 (forallb_forall _ _) (stochastic M) i (all_listed V i)))
    as [signs total].
  split.
  - intro j. rewrite <- (Q2R_whole 0). apply Qle_Rle, Qle_bool_imp_le.
    exact (proj1 (forallb_forall _ _) signs j (all_listed V j)).
  - rewrite <- (Q2R_whole 1), <- (Qeq_bool_R _ _ total). clear.
    induction (nodes V) as [|j l IH]; cbn [sum fold_right]; now rewrite ?Q2R_whole, ?Q2R_plus, ?IH.
Qed.

Definition network_of (M : matrix) : network V :=
  Build_network V (fun i j => Q2R (share M i j))
    (fun i => proj1 (row_is_stochastic M i)) (fun i => proj2 (row_is_stochastic M i)).

End Concrete.
Arguments matrix : clear implicits.
Arguments Matrix : clear implicits.
