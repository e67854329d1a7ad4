(** * The evaluator, word by word

    Each word of the model has a program, and a lemma that the program computes what the word
    means. Refute.v puts them together by following a formula. *)

From CTWM Require Export Flow Concrete Tails.

Implicit Types (w env : world) (p q : expression) (s : scope) (P : Prop).

(** ** Logic *)

Definition negate (r : result bool) := do b <- r; Known (negb b).
Definition either a (b : unit -> result bool) := negate (both (negate a) (fun _ => negate (b tt))).

Lemma truth_iff r P P' : is_truth r P -> P <-> P' -> is_truth r P'.
Proof. destruct r as [[]| |]; simpl; tauto. Qed.

Lemma true_ok : is_truth (Known true) True.
Proof. easy. Qed.

Lemma false_ok : is_truth (Known false) False.
Proof. easy. Qed.

Lemma boolean_ok b : is_truth (Known b) (b = true).
Proof. now destruct b. Qed.

Lemma not_ok r P : is_truth r P -> is_truth (negate r) (~ P).
Proof. destruct r as [[]| |]; simpl; tauto. Qed.

Lemma and_ok a b P P' : is_truth a P -> is_truth b P' -> is_truth (both a (fun _ => b)) (P /\ P').
Proof. destruct a as [[]| |], b as [[]| |]; simpl; tauto. Qed.

Lemma or_ok a b P P' : is_truth a P -> is_truth b P' -> is_truth (either a (fun _ => b)) (P \/ P').
Proof. destruct a as [[]| |], b as [[]| |]; simpl; tauto. Qed.

Lemma implies_ok a b P P' :
  is_truth a P -> is_truth b P' -> is_truth (either (negate a) (fun _ => b)) (P -> P').
Proof. destruct a as [[]| |], b as [[]| |]; simpl; tauto. Qed.

Lemma exists_ok {A} r (P : A -> Prop) :
  is_truth r (forall a, ~ P a) -> is_truth (negate r) (exists a, P a).
Proof.
  intros ?%not_ok. eapply truth_iff; [eassumption|]. split; [apply not_all_not_ex|firstorder].
Qed.

Lemma listed_ok {A} test (P : A -> Prop) l :
  (forall a, In a l -> is_truth (test a) (P a)) ->
  is_truth (all_of test l) (forall a, In a l -> P a).
Proof.
  induction l as [|a l IH]; intro each; [easy|].
  eapply truth_iff; [apply and_ok; [apply each|apply IH]; auto with datatypes|].
  simpl. intuition (subst; auto).
Qed.

(** ** Numbers *)

Definition combine (f : expression -> expression -> result expression) a b :=
  do p <- a; do q <- b; f p q.
Definition add := combine (fun p q => Known (plus p q)).
Definition divide :=
  combine (fun p q => do c <- as_fraction q;
    if Qeq_bool c 0 then Beyond else Known (scale (/ c) p)).
Definition pick (r : result bool) (a b : unit -> result expression) :=
  do yes <- r; if yes then a tt else b tt.

Definition compare (accepts : comparison -> bool) s a b :=
  do p <- a; do q <- b; do side <- sign (facts_of s) (minus p q); Known (accepts side).
Definition is_less := compare (same_sign Lt).
Definition is_equal := compare (same_sign Eq).
Definition is_at_most := compare (fun side => negb (same_sign Gt side)).

(** As c + d k for whole c and d, with an expression k that is known to be whole. *)
Definition as_counted s p : result (nat * nat * expression) :=
  do cd <- as_progression p;
  if snd cd =? 0 then Known (cd, [])
  else if is_count (facts_of s) (main_unknown p) then Known (cd, variable (main_unknown p))
  else Beyond.

Definition is_whole s (a : result expression) : result bool :=
  do p <- a;
  otherwise (do _ <- as_counted s p; Known true) (fun _ =>
  otherwise (do c <- as_fraction p; Known (Qeq_bool c (of_nat (Z.to_nat (Qfloor c))))) (fun _ =>
  first_of (fun f =>
    match f with Whole v b => if equal p (variable v) then Known b else Beyond | _ => Beyond end)
      (facts_of s))).

Section Numbers.
Context {s w env} (here : describes s w env).

Lemma known_ok p : is_number w (Known p) (value w p).
Proof. reflexivity. Qed.

Lemma bound_ok k : is_number w (Known (values_of s k)) (env k).
Proof. apply here. Qed.

Lemma fraction_ok c : is_number w (Known (constant c)) (Q2R c).
Proof. apply value_constant. Qed.

Lemma integer_ok z : is_number w (Known (constant (z # 1))) (IZR z).
Proof. rewrite <- Q2R_whole. apply fraction_ok. Qed.

Lemma sum_ok {A} terms (f : A -> R) l : (forall j, is_number w (terms j) (f j)) ->
  is_number w (fold_right (fun j => add (terms j)) (Known []) l) (sum l f).
Proof.
  intro each. induction l as [|j l IH]; [easy|]. simpl.
  step each. intros p <-. step IH. intros q <-. apply value_plus.
Qed.

Lemma as_counted_ok p :
  ensures (as_counted s p)
    (fun '(c, d, laps) => exists k, value w laps = INR k /\ value w p = INR (c + d * k)).
Proof.
  step (as_progression_ok w). intros [c d] ->. simpl snd. destruct (Nat.eqb_spec d 0) as [->|_].
  { exists O. rewrite Nat.add_0_r. simpl. lra. }
  destruct is_count eqn:counts; [|easy].
  apply (is_count_ok w) in counts as [k count]; [|apply here].
  exists k. now rewrite value_variable, plus_INR, mult_INR, count.
Qed.

Context {a x} (first : is_number w a x).

Lemma opposite_ok : is_number w (do p <- a; Known (scale (-1) p)) (- x).
Proof. step first. intros p <-. simpl. autorewrite with value. ring. Qed.

Lemma exp_ok : is_number w (bind a exponential) (exp x).
Proof. step first. intros p <-. apply exponential_ok. Qed.

Lemma curve_ok p : is_number w (bind a (at_time p)) (curve p x).
Proof. step first. intros t <-. apply at_time_ok. Qed.

Lemma whole_ok : is_truth (is_whole s a) (whole x).
Proof.
  step first. intros p <-. repeat apply ensures_otherwise.
  - step as_counted_ok. intros [[c d] laps] (k & _ & ->). now eexists.
  - step (as_fraction_ok w). intros c ->. simpl.
    destruct Qeq_bool eqn:same; [rewrite (Qeq_bool_R _ _ same), Q2R_nat; now eexists|].
    intros [k count]. rewrite <- Q2R_nat in count. apply eqR_Qeq in count.
    apply (Qeq_bool_neq _ _ same).
    now rewrite (Qfloor_comp _ _ count), (Qfloor_Z (Z.of_nat k) : Qfloor (of_nat k) = _), Nat2Z.id.
  - apply ensures_first. intros [|v b|] known%here; try easy.
    destruct equal eqn:same; [|easy]. now rewrite (equal_value w _ _ same), value_variable.
Qed.

Context {b y} (second : is_number w b y).

Local Ltac operands := step first; intros p <-; step second; intros q <-.

Lemma plus_ok : is_number w (add a b) (x + y).
Proof. operands. apply value_plus. Qed.

Lemma product_ok : is_number w (combine times a b) (x * y).
Proof. operands. apply times_ok. Qed.

Lemma quotient_ok : is_number w (divide a b) (x / y).
Proof.
  operands. step (as_fraction_ok w). intros c ->. destruct Qeq_bool eqn:zero; [easy|].
  simpl. rewrite value_scale, Q2R_inv by now apply Qeq_bool_neq. apply Rmult_comm.
Qed.

Lemma ite_ok r P : is_truth r P -> is_number w (pick r (fun _ => a) (fun _ => b)) (ite P x y).
Proof. intro test. step test. intros [] ?; [now rewrite ite_true|now rewrite ite_false]. Qed.

Local Ltac by_sign :=
  operands; step (sign_ok w); [apply here|]; intros []; simpl; rewrite value_minus; lra.

Lemma less_ok : is_truth (is_less s a b) (x < y).
Proof. by_sign. Qed.

Lemma equal_ok : is_truth (is_equal s a b) (x = y).
Proof. by_sign. Qed.

Lemma at_most_ok : is_truth (is_at_most s a b) (x <= y).
Proof. by_sign. Qed.

End Numbers.

(** ** Nodes, sets and vectors *)

Section Nodes.
Context {last : nat}.
Local Notation V := (nodes_up_to last).
Local Notation n := (length (nodes V)).
Implicit Types (M : matrix last) (i j : V) (x : V -> R) (v : V -> expression).

Lemma same_ok i j : is_truth (Known (same_node i j)) (i = j).
Proof. apply same_node_ok. Qed.

Lemma every_node_ok test (P : V -> Prop) :
  (forall j, is_truth (test j) (P j)) -> is_truth (all_of test (nodes V)) (forall j, P j).
Proof. intro. eapply truth_iff; [apply listed_ok; eauto|]. split; auto using all_listed. Qed.

Fixpoint subsets (l : list V) : list (V -> bool) :=
  match l with
  | [] => [fun _ => false]
  | i :: rest => flat_map (fun S => map (fun b j => if same_node j i then b else S j) [false; true])
      (subsets rest)
  end.

Lemma subsets_complete (S : V -> Prop) l :
  exists B, In B (subsets l) /\ forall j, In j l -> B j = true <-> S j.
Proof.
  induction l as [|i l (B & listed & agrees)]; [eexists; split; [now left|easy]|].
  assert (exists b, b = true <-> S i) as [b ?]
    by (destruct (classic (S i)); [now exists true|now exists false]).
  exists (fun j => if same_node j i then b else B j). split.
  - apply in_flat_map. exists B. destruct b; simpl; auto.
  - intros j inside. pose proof (same_node_ok j i). destruct same_node; [now subst|].
    apply agrees. destruct inside; congruence.
Qed.

Lemma every_set_ok test (P : (V -> Prop) -> Prop) :
  (forall B, is_truth (test B) (P (fun j => B j = true))) ->
  is_truth (all_of test (subsets (nodes V))) (forall S, P S).
Proof.
  intro. eapply truth_iff; [now apply (listed_ok _ (fun B => P (fun j => B j = true)))|].
  split; [|auto]. intros every S.
  destruct (subsets_complete S (nodes V)) as (B & listed%every & agrees).
  replace S with (fun j => B j = true); [assumption|].
  extensionality j. apply propositional_extensionality, agrees, all_listed.
Qed.

(** A bound vector is n bound reals. *)
Definition entries env : V -> R := fun j => env (place j).
Definition in_places {A} (v : V -> A) k := v (nth k (nodes V) (anyone V)).

Lemma entries_prepend x env : entries (prepend n (in_places x) env) = x.
Proof.
  extensionality j. unfold entries, prepend, in_places.
  now rewrite (proj2 (Nat.ltb_lt _ _) (place_small j)), node_in_place.
Qed.

Lemma every_vector_ok {s w env} (here : describes s w env) h body (P : world -> (V -> R) -> Prop) :
  (forall s w env, describes s w env -> is_truth (body s) (P (drop n env) (entries env))) ->
  is_truth (every_tuple h n body s) (forall x, P env x).
Proof.
  intro inner. eapply truth_iff; [exact (every_tuple_ok h n body s _ w env here inner)|].
  unfold holds_for_all.
  split; intros every x; [specialize (every (in_places x)); rewrite entries_prepend in every|];
    rewrite drop_prepend in *; apply every.
Qed.

Definition values w v : V -> R := fun j => value w (v j).
Definition is_vector w (r : result (V -> expression)) x := ensures r (fun v => values w v = x).

(** Each entry is computed once. *)
Definition tabulate (entry : V -> result expression) : result (V -> expression) :=
  do table <- fold_right (fun j rest => do p <- entry j; do l <- rest; Known (p :: l)) (Known [])
    (nodes V);
  Known (fun j => nth (place j) table []).

Lemma tabulate_ok w entry x :
  (forall j, is_number w (entry j) (x j)) -> is_vector w (tabulate entry) x.
Proof.
  intro each. apply ensures_bind with (fun table => map (value w) table = map x (nodes V)).
  - induction (nodes V) as [|j l IH]; [easy|]. cbn [fold_right map]. step each. intros p <-.
    step IH. intros table rest. simpl. now f_equal.
  - intros table same. apply functional_extensionality. intro j. unfold values.
    rewrite <- (map_nth (value w)), same.
    apply nth_error_nth, map_nth_error, place_in_list.
Qed.

Definition same_vector v v' := forallb (fun j => equal (v j) (v' j)) (nodes V).

Lemma same_vector_ok w v v' : same_vector v v' = true -> values w v = values w v'.
Proof.
  intro same. extensionality j. apply equal_value, (proj1 (forallb_forall _ _) same), all_listed.
Qed.

(** The entry at the first node that passes a test. *)
Definition entry_where v (test : V -> result bool) :=
  first_of (fun k => do yes <- test k; if yes then Known (v k) else Beyond) (nodes V).

Lemma entry_where_ok w v test (P : V -> Prop) a :
  (forall k, is_truth (test k) (P k)) -> (forall k, P k -> a = value w (v k)) ->
  is_number w (entry_where v test) a.
Proof.
  intros tests right. apply ensures_first. intros k _. step tests.
  intros [] ?; simpl; auto using eq_sym.
Qed.

Definition weigh M i (member : V -> result bool) :=
  fold_right (fun j =>
    add (pick (member j) (fun _ => Known (constant (share M i j))) (fun _ => Known [])))
    (Known []) (nodes V).

Lemma weigh_ok w M i member S :
  (forall j, is_truth (member j) (S j)) -> is_number w (weigh M i member) (mass (network_of M) i S).
Proof. intro. apply sum_ok. intro j. apply ite_ok; [apply fraction_ok|easy|auto]. Qed.

Definition largest_of s v (member : V -> result bool) :=
  pick (all_of (fun j => negate (member j)) (nodes V)) (fun _ => Known []) (fun _ =>
    entry_where v (fun k => both (member k) (fun _ =>
      all_of (fun j => either (negate (member j))
        (fun _ => is_at_most s (Known (v j)) (Known (v k)))) (nodes V)))).

(** At most half of the weight lies on a side of the median, and less if node i does. *)
Definition is_light s M i (side : V -> result bool) :=
  let half := Known (constant (1 # 2)) in
  do inside <- side i; (if inside then is_less else is_at_most) s (weigh M i side) half.

Definition median_of s M v i :=
  entry_where v (fun k => both (is_light s M i (fun j => is_less s (Known (v j)) (Known (v k))))
                          (fun _ =>
                            is_light s M i (fun j => is_less s (Known (v k)) (Known (v j))))).

Section InScope.
Context {s w env} (here : describes s w env).

Lemma largest_ok r x member S : is_vector w r x -> (forall j, is_truth (member j) (S j)) ->
  is_number w (do v <- r; largest_of s v member) (largest x S).
Proof.
  intros vector members. step vector. intros v <-.
  destruct (largest_spec (values w v) S) as [top attained].
  step (every_node_ok _ (fun j => ~ S j)); [intro; now apply not_ok|]. intros [] empty.
  - destruct attained as [(j & ?%empty & _)|[_ ->]]; easy.
  - eapply entry_where_ok.
    + intro k. apply and_ok; [apply members|]. apply every_node_ok. intro j.
      apply implies_ok; [apply members|exact (at_most_ok here (known_ok _) (known_ok _))].
    + intros k [inside highest]. apply Rle_antisym; [|now apply top].
      destruct attained as [(j & ? & <-)|[[] _]]; eauto.
Qed.

Lemma is_light_ok M i side S : (forall j, is_truth (side j) (S j)) ->
  is_truth (is_light s M i side)
    (mass (network_of M) i S <= 1 / 2 /\ (S i -> mass (network_of M) i S < 1 / 2)).
Proof.
  intro members. step members. pose proof (weigh_ok w M i _ _ members) as weight.
  pose proof (@fraction_ok w (1 # 2)) as half.
  intros [] ?; (eapply truth_iff;
    [first [exact (less_ok here weight half)|exact (at_most_ok here weight half)]|]);
    replace (Q2R _) with (1 / 2) by lra; intuition lra.
Qed.

Lemma median_of_ok M v i : is_number w (median_of s M v i) (med (network_of M) (values w v) i).
Proof.
  eapply entry_where_ok.
  - intro k. apply and_ok; apply is_light_ok; intro j;
      exact (less_ok here (known_ok _) (known_ok _)).
  - intros k [[] []]. now apply med_by_balance.
Qed.

Lemma med_ok M r x i :
  is_vector w r x -> is_number w (do v <- r; median_of s M v i) (med (network_of M) x i).
Proof. intro vector. step vector. intros v <-. apply median_of_ok. Qed.

(** ** Updates of one node at a time: a search that ends when every state seen has been expanded *)

Definition updated M v i :=
  do m <- median_of s M v i; tabulate (fun j => Known (if same_node j i then m else v j)).

Lemma updated_ok M v i : is_vector w (updated M v i) (update (network_of M) (values w v) i).
Proof.
  step median_of_ok. intros m median. apply tabulate_ok. intro j. unfold update.
  pose proof (same_node_ok j i). destruct same_node; [now rewrite ite_true|now rewrite ite_false].
Qed.

Fixpoint explore (fuel : nat) M (seen : list (V -> expression)) (moves :
  list ((V -> expression) * V)) :=
  match moves, fuel with
  | [], _ => Known seen
  | _, O => Beyond
  | (v, i) :: rest, S fuel =>
      do next <- updated M v i;
      if existsb (same_vector next) seen then explore fuel M seen rest
      else explore fuel M (next :: seen) (map (pair next) (nodes V) ++ rest)
  end.

Definition is_among (seen : list (V -> expression)) x := exists v, In v seen /\ values w v = x.

Lemma explore_ok M x fuel : forall seen moves, let W := network_of M in
  is_among seen x -> (forall v, In v seen -> reachable W x (values w v)) ->
  (forall v i, In (v, i) moves -> In v seen) ->
  (forall v i, In v seen -> In (v, i) moves \/ is_among seen (update W (values w v) i)) ->
  ensures (explore fuel M seen moves) (fun all => forall y, is_among all y <-> reachable W x y).
Proof.
  induction fuel as [|fuel IH]; intros seen [|[v i] rest] W start sound pending closed; try exact I.
  1, 2: intro y; split; [intros (v & ? & <-); auto|intros [turns ->]];
    induction turns as [|i turns before] using rev_ind; [assumption|]; rewrite fold_left_app;
    destruct before as (v & inside & <-); now destruct (closed v i inside).
  cbn [explore]. step updated_ok. intros next result. destruct existsb eqn:old; apply IH.
  - assumption.
  - assumption.
  - eauto with datatypes.
  - intros u j [[[= <- <-]|]|]%(closed u j); auto. right.
    apply existsb_exists in old as (u & ? & same%(same_vector_ok w)). exists u. now rewrite <- same.
  - destruct start as (u & ? & ?). exists u. auto with datatypes.
  - intros u [<-|]; [|auto]. destruct (sound v (pending v i (or_introl eq_refl))) as [turns route].
    exists (turns ++ [i]). rewrite fold_left_app. fold W. now rewrite <- route.
  - intros u j [(k & [= <- _] & _)%in_map_iff|]%in_app_or; eauto with datatypes.
  - intros u j [<-|[[[= <- <-]|]|(u' & ? & ?)]%(closed u j)].
    + left. apply in_or_app. auto using in_map, all_listed.
    + right. exists next. auto with datatypes.
    + auto with datatypes.
    + right. exists u'. auto with datatypes.
Qed.

Definition is_reachable M v v' :=
  do all <- explore (400 * 400) M [v] (map (pair v) (nodes V));
  negate (all_of (fun u =>
    negate (all_of (fun j => is_equal s (Known (u j)) (Known (v' j))) (nodes V))) all).

Lemma reachable_ok M r r' x y : is_vector w r x -> is_vector w r' y ->
  is_truth (do v <- r; do v' <- r'; is_reachable M v v') (reachable (network_of M) x y).
Proof.
  intros from to. step from. intros v <-. step to. intros v' <-. unfold is_reachable.
  generalize (400 * 400)%nat. intro fuel. eapply ensures_bind; [apply (explore_ok M (values w v))|].
  - exists v. auto with datatypes.
  - intros u [<-|[]]. now exists [].
  - intros u j (k & [= <- _] & _)%in_map_iff. now left.
  - intros u j [<-|[]]. auto using in_map, all_listed.
  - intros all complete. cbv beta in complete. eapply truth_iff.
    + apply not_ok, listed_ok. intros u _. apply not_ok, every_node_ok. intro j.
      exact (equal_ok here (known_ok _) (known_ok _)).
    + apply iff_trans with (2 := complete _). split.
      * intro some. apply NNPP. contradict some. intros u ? ?%functional_extensionality.
        apply some. now exists u.
      * intros (u & inside & same) none. exact (none u inside (equal_f same)).
Qed.

End InScope.

(** ** Orbits: step by step, or by a closed form that is checked by induction *)

Definition curve_at (y : list expression) t j := curve (nth (place j) y []) t.
Definition state_at (y : list expression) t := tabulate (fun j => at_time (nth (place j) y []) t).

Lemma state_at_ok w y t : is_vector w (state_at y t) (curve_at y (value w t)).
Proof. apply tabulate_ok. intro. apply at_time_ok. Qed.

Section Orbit.
Variables (h : hints) (body : scope -> result (V -> expression)).

Definition iterate s k (start : result (V -> expression)) :=
  Nat.iter k (fun r => do v <- r; body (assign n (in_places v) s)) start.

Definition leads_to s k start finish :=
  match iterate s k start, finish with Known v, Known v' => same_vector v v' | _, _ => false end.

(** Whether the closed form is right from this round on. *)
Definition describes_orbit s start (o : orbit_form) (round : nat) :=
  let after laps := state_at (states o) (plus laps (constant (of_nat round))) in
  if leads_to s (round * lap o + head o) start (after [])
  then leads_to (open 1 s (Whole 0 true :: lifted_facts 1 s)) (lap o)
         (after (variable 0)) (after (plus (variable 0) (constant 1)))
  else false.

Definition state_after s start '(c, d, laps) : result (V -> expression) :=
  if d =? 0 then iterate s c start else
  first_of (fun o =>
    let rounds := ((c - head o) / lap o)%nat in
    let rest := ((c - head o) mod lap o)%nat in
    let pace := (d / lap o)%nat in
    if (c =? rest + rounds * lap o + head o) && (d =? pace * lap o)
       && describes_orbit s start o rounds
    then iterate s rest (state_at (states o) (add_multiple (of_nat pace) laps (constant (of_nat
    rounds))))
    else Beyond) (orbit_forms h).

Definition steps_in s t :=
  otherwise (as_counted s t) (fun _ =>
    first_of (fun f =>
      match f with Below_one v => as_counted s (minus t (variable v)) | _ => Beyond end)
        (facts_of s)).

Definition orbit_of s start (time : result expression) j :=
  do t <- time; do count <- steps_in s t; do v <- state_after s start count; Known (v j).

Variable f : world -> (V -> R) -> V -> R.
Hypothesis inner :
  forall s w env, describes s w env -> is_vector w (body s) (f (drop n env) (entries env)).

Lemma iterate_ok {s w env} (here : describes s w env) k start x :
  is_vector w start x -> is_vector w (iterate s k start) (Nat.iter k (f env) x).
Proof.
  intro starts. induction k as [|k IH]; [assumption|]. step IH. intros v before.
  change (Nat.iter (S k) ?g ?z) with (g (Nat.iter k g z)). rewrite <- before.
  pose proof (inner _ _ _ (assign_ok s w env n (in_places v) here)) as next.
  now rewrite drop_prepend, (entries_prepend (values w v)) in next.
Qed.

Lemma leads_to_ok {s w env} (here : describes s w env) k start finish x y :
  leads_to s k start finish = true -> is_vector w start x -> is_vector w finish y ->
  Nat.iter k (f env) x = y.
Proof.
  unfold leads_to. intros same from%(iterate_ok here k) to. destruct iterate, finish; try easy.
  rewrite <- from, <- to. now apply same_vector_ok.
Qed.

Lemma iter_add {A} (g : A -> A) a b z : Nat.iter (a + b) g z = Nat.iter a g (Nat.iter b g z).
Proof. apply nat_rect_plus. Qed.

Lemma describes_orbit_ok {s w env} (here : describes s w env) start x o round k :
  is_vector w start x -> describes_orbit s start o round = true ->
  Nat.iter ((k + round) * lap o + head o) (f env) x = curve_at (states o) (INR k + INR round).
Proof.
  intros starts [begins goes_on]%andb_prop. induction k as [|k IH].
  - pose proof (leads_to_ok here _ _ _ _ _ begins starts (state_at_ok w _ _)) as first.
    now autorewrite with value in first.
  - assert (there : describes (open 1 s (Whole 0 true :: lifted_facts 1 s)) (push (INR k) w) env).
    { apply reopen_ok, all_hold_cons; [assumption|now exists k|now apply lifted_facts_ok with env].
      }
    pose proof (leads_to_ok there _ _ _ _ _ goes_on (state_at_ok _ _ _) (state_at_ok _ _ _))
      as next.
    autorewrite with value in next. cbn [Nat.mul Nat.add].
    now rewrite <- Nat.add_assoc, iter_add, IH, S_INR.
Qed.

Lemma steps_in_ok {s w env} (here : describes s w env) t :
  ensures (steps_in s t)
    (fun '(c, d, laps) => exists k, value w laps = INR k /\ steps (value w t) = (c + d * k)%nat).
Proof.
  apply ensures_otherwise.
  - eapply ensures_weaken; [exact (as_counted_ok here t)|]. intros [[c d] laps] (k & ? & count).
    exists k. split; [assumption|apply steps_of; lra].
  - apply ensures_first. intros [| |v] known%here; [exact I..|]. simpl in known.
    eapply ensures_weaken; [exact (as_counted_ok here _)|]. intros [[c d] laps] (k & ? & count).
    rewrite value_minus, value_variable in count. exists k. split; [assumption|apply steps_of; lra].
Qed.

Lemma orbit_ok {s w env} (here : describes s w env) start x time t j :
  is_vector w start x -> is_number w time t ->
  is_number w (orbit_of s start time j) (orbit x (f env) t j).
Proof.
  intros starts timed. step timed. intros p <-. step (steps_in_ok here).
  intros [[c d] laps] (k & whole_laps & count).
  unfold orbit. fold (steps (value w p)). rewrite count.
  apply ensures_bind with (fun v => values w v = Nat.iter (c + d * k) (f env) x);
    [|now intros v <-].
  unfold state_after.
  destruct (Nat.eqb_spec d 0) as [->|_]; [rewrite Nat.add_0_r; now apply iterate_ok|].
  apply ensures_first. intros o _.
  generalize ((c - head o) / lap o)%nat, ((c - head o) mod lap o)%nat, (d / lap o)%nat.
  intros rounds rest pace.
  destruct andb eqn:fits; [|easy].
  apply andb_prop in fits as [[->%Nat.eqb_eq ->%Nat.eqb_eq]%andb_prop right].
  replace (_ + pace * lap o * k)%nat with (rest + ((pace * k + rounds) * lap o + head o))%nat
    by ring.
  rewrite iter_add, (describes_orbit_ok here _ _ _ _ _ starts right). apply (iterate_ok here).
  finish (state_at_ok w). intros v ->. autorewrite with value.
  now rewrite whole_laps, mult_INR.
Qed.

End Orbit.

(** ** Trajectories, from a list of closed forms that are known to obey their equations *)

Record closed_form := Closed_form {
  its_matrix : matrix last; its_form : form; its_rule : rule;
  strengths : list Q; targets : list Q; curves : list expression;
}.

Definition obeys M f r γ u y :=
  forall j, is_smooth (nth (place j) y []) = true /\ forall t, 0 < t ->
  curve (derivative 0 (nth (place j) y [])) t
  = velocity (network_of M) f r (vector_of γ) (vector_of u) (curve_at y t) j.

Definition is_right (c : closed_form) := let (M, f, r, γ, u, y) := c in obeys M f r γ u y.

Lemma obeys_flow M f r γ u y t : obeys M f r γ u y -> 0 <= t ->
  flow (network_of M) f r (curve_at y 0) (vector_of γ) (vector_of u) t = curve_at y t.
Proof.
  intro equation. apply flow_unique, solves_forward_of; [reflexivity| |].
  - intro j. eapply slope_continuous, (derivative_ok 0), equation.
  - intros r' j ?. eapply slope_eq; [apply (derivative_ok 0), equation|].
    rewrite (proj2 (equation j)), Q2R_whole by assumption. ring.
Qed.

Definition same_system : forall a b : list (list Q) * form * rule, {a = b} + {a <> b}.
Proof. repeat decide equality. Defined.

Definition flow_of (known : list closed_form) s M f r (start strengths targets :
  result (V -> expression)) a j :=
  do x <- start; do γ <- strengths; do u <- targets; do t <- a;
  do forward <- is_at_most s (Known []) (Known t);
  first_of (fun '(Closed_form M' f' r' γ' u' y) =>
    if same_system (rows M', f', r') (rows M, f, r) then
      do x' <- state_at y [];
      if forward && same_vector x x' && same_vector γ (fun j => constant (entry γ' j))
         && same_vector u (fun j => constant (entry u' j))
      then at_time (nth (place j) y []) t else Beyond
    else Beyond) known.

Lemma flow_ok {s w env} (here : describes s w env) known M f r start strengths targets a x γ u t j :
  Forall is_right known -> is_vector w start x -> is_vector w strengths γ ->
  is_vector w targets u ->
  is_number w a t ->
  is_number w (flow_of known s M f r start strengths targets a j)
    (flow (network_of M) f r x γ u t j).
Proof.
  intros right X G U T. step X. intros x' <-. step G. intros γ' <-. step U. intros u' <-. step T.
  intros t' <-.
  step (at_most_ok here (known_ok []) (known_ok t')). intros forward later.
  apply ensures_first. intros [M' f' r' g v y] equation%(proj1 (Forall_forall _ _) right).
  destruct same_system as [[= ->%same_rows -> ->]|]; [|easy].
  step (state_at_ok w y []). intros origin at_zero.
  destruct andb eqn:matches; [|easy].
  apply andb_prop in
  matches as [[[-> ->%(same_vector_ok w)]%andb_prop ->%(same_vector_ok w)]%andb_prop
  ->%(same_vector_ok w)].
  assert (written : forall l, values w (fun j => constant (entry l j)) = vector_of l)
    by (intro; extensionality k; apply value_constant).
  simpl value in at_zero. rewrite at_zero, !written, obeys_flow by assumption. apply at_time_ok.
Qed.

End Nodes.
