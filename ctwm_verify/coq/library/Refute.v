(** * Deciding a formula about written-out networks, by running it

    [translate] follows the formula and applies the lemma of each word, which yields a program and a
    proof that the program computes the formula's truth value. Coq then runs the program. *)

From CTWM Require Export Words.

(** Basins.v adds "almost every start" here, so that other refutations need not load it. *)
Ltac rare_word := fail.

Local Ltac over_scope env body := lazymatch eval pattern env in body with ?f _ => f end.

Ltac translate h known right :=
  let rec word here :=
    let enter := let inner := fresh "here" in intros ? ? ? inner; go inner in
    let each := intro; go here in
    let unfold_head e := let e' := eval red in e in
      lazymatch goal with |- ?computes e => change (computes e') end; go here in
    lazymatch type of here with describes _ _ ?env =>
    lazymatch goal with
    | |- is_truth _ ?formula =>
        lazymatch formula with
        | True => exact true_ok
        | False => exact false_ok
        | ~ _ => eapply not_ok; go here
        | _ /\ _ => eapply and_ok; go here
        | _ \/ _ => eapply or_ok; go here
        | _ < _ => eapply (less_ok here); go here
        | _ <= _ => eapply (at_most_ok here); go here
        | @eq R _ _ => eapply (equal_ok here); go here
        | @eq bool _ true => eapply boolean_ok
        | ?i = ?j => exact (same_ok i j)
        | whole _ => eapply (whole_ok here); go here
        | reachable _ _ _ => eapply (reachable_ok here); go here
        | consensus_is_null _ => rare_word; go here
        | ex ?P => refine (exists_ok _ P _); go here
        | forall x : R, @?P x => let f :=
            over_scope env P in refine (every_real_ok h here _ f _); enter
        | forall x : node _, @?P x => refine (every_node_ok _ P _); each
        | forall x : node _ -> Prop, @?P x => refine (every_set_ok _ P _); each
        | forall x : node _ -> R, @?P x => let f :=
            over_scope env P in refine (every_vector_ok here h _ f _); enter
        | _ -> _ => eapply implies_ok; go here
        | _ => unfold_head formula
        end
    | |- is_number _ _ ?number =>
        lazymatch number with
        | IZR _ => eapply integer_ok
        | Q2R _ => eapply fraction_ok
        | env _ => eapply (bound_ok here)
        | _ + _ => eapply plus_ok; go here
        | - _ => eapply opposite_ok; go here
        | _ * _ => eapply product_ok; go here
        | _ / _ => eapply quotient_ok; go here
        | exp _ => eapply exp_ok; go here
        | curve _ _ => eapply curve_ok; go here
        | ite _ _ _ => eapply ite_ok; go here
        | sum ?l ?f => refine (sum_ok _ f l _); each
        | weight _ (network_of ?M) ?i ?j => exact (fraction_ok (share M i j))
        | mass _ _ _ => eapply weigh_ok; each
        | med _ _ _ => eapply (med_ok here); go here
        | largest _ _ => eapply (largest_ok here); [go here|each]
        | limsup ?g => let f :=
            over_scope env g in refine (limit_superior_ok h _ _ _ _ f here _); enter
        | orbit ?x ?g ?t ?j =>
            let f :=
              over_scope env g in refine (orbit_ok h _ f _ here _ x _ t j _ _); [enter|go here..]
        | flow _ _ _ _ _ _ _ _ => eapply (flow_ok here known); [exact right|go here..]
        | _ => unfold_head number
        end
    | |- is_vector _ _ _ => eapply tabulate_ok; each
    end end
  with go here := idtac; cbv beta zeta delta [drop]; word here in
  lazymatch goal with here : describes _ _ _ |- _ => go here end.

Definition top := Scope [] (fun _ => []).

(** The program is run with each of the hints in turn, until it gives an answer. *)
Lemma by_running (program : hints -> result bool) attempts P (b : bool) :
  (forall h w env, describes top w env -> is_truth (program h) P) ->
  first_of program attempts = Known b -> if b then P else ~ P.
Proof.
  intros computes answer. change (is_truth (Known b) P). rewrite <- answer.
  apply ensures_first. intros h _. now apply (computes h (fun _ => 0) (fun _ => 0)).
Qed.

(** Proves [if b then P else ~ P]. The proof [right] says that the closed forms are right. *)
Ltac evaluate attempts right P b :=
  lazymatch type of right with Forall _ ?known =>
    eapply (by_running _ attempts P b);
      [let h := fresh "h" in intros h ? ? ?; translate h known right|]
  end;
  lazymatch goal with |- ?program = _ =>
    lazymatch eval vm_compute in program with
    | Known b => vm_cast_no_check (eq_refl (Known b))
    | Known _ => fail "The witness does not show what it should"
    | _ => fail "The witness is beyond the evaluator"
    end
  end.

(** The cheap way first; then with time cut into stretches, and with more steps taken one by one. *)
Definition attempts (counts_steps : bool) prefix period guesses orbit_forms :=
  map (fun '(more, cuts) =>
    Hints (prefix + more) (pred period) counts_steps cuts guesses orbit_forms)
    (if counts_steps then [(0, false); (4, true); (32, false)] else [(0, false); (0, true)])%nat.

Ltac check_closed_forms :=
  lazymatch goal with
  | |- Forall _ [] => apply Forall_nil
  | |- Forall ?right (Closed_form ?M ?f ?r ?γ ?u ?y :: _) =>
      apply Forall_cons;
        [evaluate (attempts false 0 1 [] []) (Forall_nil right) (obeys M f r γ u y) true
          |check_closed_forms]
  end.

(** Given [claim : P], where P is false, proves [False]. *)
Ltac refute claim attempts right :=
  let P := type of claim in revert claim; change (~ P); evaluate attempts right P false.
