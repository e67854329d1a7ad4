(** * The definitions of Model.v mean what they should

    No proof of a claim uses this file. It is for the reader who wants to see the words at work. *)

From CTWM Require Import Concrete Cube Flow.
Import ListNotations.
Open Scope R_scope.

(** ** "For every network" leaves none out *)

Example any_number_of_nodes n : size (fun _ : nodes_up_to n => True) = INR (S n).
Proof.
  unfold size; rewrite ite_true, sum_const, Rmult_1_r by trivial; f_equal.
  change (length (all_below (S n)) = S n); induction (S n); simpl; rewrite ?map_length; auto.
Qed.

Example any_stochastic_matrix (V : population) (w : V -> V -> R) :
  (forall i j, 0 <= w i j) -> (forall i, sum (nodes V) (w i) = 1) ->
  exists W : network V, forall i j, W i j = w i j.
Proof. intros Signs Rows; now exists (Build_network V w Signs Rows). Qed.

(** ** Worked medians

    Ann listens to nobody, and Cat to Ann alone. Bob gives half his weight to each of them. *)

Inductive person := Ann | Bob | Cat.

Definition three : population.
Proof.
  refine (Build_population person [Ann; Bob; Cat] Ann _ _).
  - abstract (intros []; simpl; auto).
  - abstract (repeat constructor; simpl; intuition discriminate).
Defined.

Definition trio : network three.
Proof.
  refine (Build_network three (fun i j => match i, j with
    | Ann, Ann | Cat, Ann => 1 | Bob, Ann | Bob, Cat => 1 / 2 | _, _ => 0 end) _ _).
  - abstract (intros [] []; lra).
  - abstract (intros []; simpl; lra).
Defined.

Definition holding (a b c : R) (i : three) : R := match i with Ann => a | Bob => b | Cat => c end.

Ltac compute_median := apply med_by_balance; unfold mass; simpl; cases; lra.

Example nodes_count_from_one : numbered three 1 = Ann /\ numbered three 3 = Cat.
Proof. now split. Qed.

Example a_majority_decides a b c : med trio (holding a b c) Cat = a.
Proof. compute_median. Qed.

(** At a tie Bob goes to the nearer half. Between the halves he stays, though he has no weight. *)
Example a_tie_goes_to_the_nearer : med trio (holding 0 7 4) Bob = 4.
Proof. compute_median. Qed.

Example between_tied_halves : med trio (holding 0 3 4) Bob = 3.
Proof. compute_median. Qed.

Example one_update : reachable trio (holding 0 7 4) (holding 0 4 4).
Proof.
  exists [Bob]; extensionality j; simpl; unfold update; rewrite a_tie_goes_to_the_nearer.
  destruct j; simpl; cases; congruence.
Qed.

Example two_steps (f : (three -> R) -> three -> R) x : orbit x f 2 = f (f x).
Proof. unfold orbit, Int_part; now rewrite <- (tech_up 2 3) by lra. Qed.

(** ** A known solution: Cat follows Ann, at the rate 1 *)

Example follower t : 0 <= t -> free trio (holding 0 0 1) t = holding 0 0 (decayed 1 1 t).
Proof.
  apply (flow_unique trio _ _ _ _ _ (fun t => holding 0 0 (decayed 1 1 t))), solves_is_forward.
  rewrite free_velocity; unfold decayed; split; [now rewrite Rmult_0_r, exp_0, Rmult_1_r |].
  intros s i; pose proof (exp_pos (- (1) * s)).
  replace (med trio _ i) with 0 by (symmetry; destruct i; compute_median).
  destruct i; simpl; differentiate; lra.
Qed.

(** ** "Converges" is the usual limit

    Claims say it with two limits superior, of the curve and of its mirror image. *)

Example converging f z :
  limsup (fun t => maximum (f t) z) <= z /\ limsup (fun t => maximum (- f t) (- z)) <= - z <->
  forall ε, 0 < ε -> exists T, forall t, T <= t -> Rabs (f t - z) <= ε.
Proof.
  fold (ceiling f z) (ceiling (fun t => - f t) (- z)); rewrite !ceiling_le_iff; split.
  - intros [Above Below] ε Pos; destruct (Above ε Pos) as [S Under], (Below ε Pos) as [T Over].
    destruct (above_both S T) as (U & ? & ?); exists U; intros t Late.
    generalize (Under t), (Over t); rewrite Rabs_le_iff; lra.
  - intro Near; split; intros ε Pos; destruct (Near ε Pos) as [T Close];
      exists T; intros t Late%Close%Rabs_le_iff; lra.
Qed.

(** ** Some sets are null, and some are not *)

Example a_point_is_null (V : population) (z : V -> R) : null (fun x => x = z).
Proof.
  assert (Flat : volume {| corner := z; side := 0 |} = 0).
  { unfold volume; simpl; rewrite Rabs_R0; generalize (all_listed V (anyone V)).
    destruct (nodes V); simpl; [tauto | lra]. }
  intros ε Pos; exists (fun _ => [{| corner := z; side := 0 |}]); split.
  - intros x ->; exists O; eexists; split; [now left | intro; simpl; lra].
  - intro m; rewrite sum_eq_R0; [lra | intros; simpl; lra].
Qed.

Example the_unit_cube_is_not_null (V : population) :
  ~ null (fun x : V -> R => forall j, 0 <= x j <= 1).
Proof.
  apply (cube_not_null _ {| corner := fun _ => 0; side := 1 |}); simpl; [lra |].
  intros x Inside j; specialize (Inside j); simpl in Inside; lra.
Qed.
