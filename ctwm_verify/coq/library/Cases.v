(** * Quantifiers over the reals, by cases

    To decide a formula for all values of its unknowns, run it. When it asks for a sign, split on
    the answer, drop the cases that cannot occur, and run it again in each. *)

From CTWM Require Export Signs.

Implicit Types (w : world) (m : monomial) (p q : expression).

(** ** Truth values. A conjunction with a false part is false, even if another is beyond us. *)

Definition is_truth (r : result bool) (P : Prop) := ensures r (fun b => if b then P else ~ P).
Definition is_number w (r : result expression) (a : R) := ensures r (fun p => value w p = a).

Definition both (a : result bool) (b : unit -> result bool) :=
  match a with
  | Known true => b tt
  | Beyond => match b tt with Known true => Beyond | r => r end
  | _ => a
  end.

Lemma both_ok a b (T F T' F' : Prop) :
  ensures a (fun x : bool => if x then T else F) ->
  ensures (b tt) (fun x : bool => if x then T' else F') ->
  ensures (both a b) (fun x => if x then T /\ T' else F \/ F').
Proof. unfold both. destruct a as [[]| |], (b tt) as [[]| |]; simpl; tauto. Qed.

Fixpoint all_of {A} (test : A -> result bool) (l : list A) :=
  match l with [] => Known true | a :: rest => both (test a) (fun _ => all_of test rest) end.

Lemma all_of_ok {A} test (T F : A -> Prop) l :
  (forall a, ensures (test a) (fun b : bool => if b then T a else F a)) ->
  ensures (all_of test l) (fun b => if b then forall a, In a l -> T a else exists a, F a).
Proof.
  intro each. induction l as [|a l IH]; simpl; [easy|]. specialize (each a).
  destruct (test a) as [[]| |], (all_of test l) as [[]| |]; simpl in *; eauto.
  intros b [<-|?]; auto.
Qed.

(** ** Whole steps *)

Definition steps (t : R) := Z.to_nat (Int_part t).

Lemma steps_of t k : INR k <= t < INR k + 1 -> steps t = k.
Proof.
  rewrite INR_IZR_INZ. intro between. unfold steps, Int_part.
  rewrite <- (tech_up t (Z.of_nat k + 1)); [lia| |]; rewrite plus_IZR; lra.
Qed.

Lemma steps_bounds t : 0 <= t -> INR (steps t) <= t < INR (steps t) + 1.
Proof.
  intro nonneg. destruct (base_Int_part t). assert (-1 < Int_part t)%Z by (apply lt_IZR; lra).
  unfold steps. rewrite INR_IZR_INZ, Z2Nat.id by lia. lra.
Qed.

Lemma some_phase prefix period k : (0 < period)%nat -> (prefix <= k)%nat ->
  exists first j, In first (seq prefix period) /\ k = (first + j * period)%nat.
Proof.
  intros. exists (prefix + (k - prefix) mod period)%nat, ((k - prefix) / period)%nat.
  rewrite in_seq.
  pose proof (Nat.div_mod (k - prefix) period).
  pose proof (Nat.mod_upper_bound (k - prefix) period). lia.
Qed.

(** ** What is known in one case *)

Inductive fact :=
  | Sign p (s : comparison)
  | Whole (v : nat) (b : bool)
  | Below_one (v : nat).

Definition holds w (f : fact) :=
  match f with
  | Sign p s => has_sign (value w p) s
  | Whole v b => if b then whole (w v) else ~ whole (w v)
  | Below_one v => 0 <= w v < 1
  end.

Definition all_hold w facts := forall f, In f facts -> holds w f.

Lemma all_hold_app w a b : all_hold w a -> all_hold w b -> all_hold w (a ++ b).
Proof. intros ? ? f [?|?]%in_app_or; auto. Qed.

Lemma all_hold_cons w f facts : holds w f -> all_hold w facts -> all_hold w (f :: facts).
Proof. intros ? ? g [<-|?]; auto. Qed.

Definition sign_times (c : Q) s := match (c ?= 0)%Q with Eq => Eq | Gt => s | Lt => CompOpp s end.

Lemma sign_times_ok c a s : has_sign a s -> has_sign (Q2R c * a) (sign_times c s).
Proof.
  unfold sign_times. pose proof (fraction_sign c). destruct (c ?= 0)%Q, s; simpl in *; nra.
Qed.

(** The sign of a constant, or of a multiple of an expression whose sign is known. *)
Definition known_sign facts p : result comparison :=
  match pivot p with
  | None => constant_sign p
  | Some m =>
      first_of (fun f => match f with
        | Sign q s =>
            let c := (coefficient m p / coefficient m q)%Q in
            if Qeq_bool c 0 then Beyond
            else if equal p (scale c q) then Known (sign_times c s) else Beyond
        | _ => Beyond
        end) facts
  end.

Lemma known_sign_ok w facts p :
  all_hold w facts -> ensures (known_sign facts p) (has_sign (value w p)).
Proof.
  intro true_facts. unfold known_sign. destruct pivot; [|apply constant_sign_ok].
  apply ensures_first. intros [q s| |] known%true_facts; try easy.
  destruct Qeq_bool; [easy|]. destruct equal eqn:multiple; [|easy].
  simpl. rewrite (equal_value w _ _ multiple), value_scale. now apply sign_times_ok.
Qed.

Definition is_count facts v :=
  existsb (fun f => match f with Whole u true => u =? v | _ => false end) facts.

Lemma is_count_ok w facts v : all_hold w facts -> is_count facts v = true -> whole (w v).
Proof.
  intros true_facts ([|u []|] & known%true_facts & same)%existsb_exists; try easy.
  now apply Nat.eqb_eq in same as <-.
Qed.

Definition sign facts p :=
  otherwise (known_sign facts p) (fun _ =>
  otherwise (let v := main_unknown p in
             if is_count facts v && is_curve_in v p then sign_at_counts 64 p else Beyond) (fun _ =>
  if all_constant p then Beyond else Asks p)).

Lemma sign_ok w facts p : all_hold w facts -> ensures (sign facts p) (has_sign (value w p)).
Proof.
  intro true_facts. repeat apply ensures_otherwise;
    [now apply known_sign_ok| |now destruct all_constant].
  cbv zeta. destruct andb eqn:counts; [|easy].
  apply andb_prop in counts as [counts ->%(value_curve w)].
  destruct (is_count_ok w _ _ true_facts counts) as [k ->]. now finish sign_at_counts_ok.
Qed.

(** ** Cases that cannot occur: Fourier and Motzkin's elimination, with each monomial an unknown *)

Definition same_sign s s' := match s, s' with Eq, Eq | Lt, Lt | Gt, Gt => true | _, _ => false end.

Definition mentions m f :=
  match f with Sign p _ => negb (Qeq_bool (coefficient m p) 0) | _ => false end.

(** The facts about m, scaled to give it the coefficient 1, that then have the sign s. *)
Definition bounds m s facts : list expression :=
  flat_map (fun f => match f with
    | Sign p s' => let c := (/ coefficient m p)%Q in
                   if mentions m f && same_sign (sign_times c s') s then [scale c p] else []
    | _ => []
    end) facts.

Lemma bounds_ok w m s facts p :
  all_hold w facts -> In p (bounds m s facts) -> has_sign (value w p) s.
Proof.
  intros true_facts ([q s'| |] & known%true_facts & inside)%in_flat_map; try easy.
  cbv zeta in inside.
  apply (sign_times_ok (/ coefficient m q)) in known. rewrite <- value_scale in known.
  destruct mentions, sign_times, s; simpl in inside; intuition now subst.
Qed.

Definition is_new f facts :=
  match f with
  | Sign p s => match known_sign facts p with Known s' => negb (same_sign s s') | _ => true end
  | _ => false
  end.

Definition differences s (ps qs : list expression) :=
  map (fun '(p, q) => Sign (minus p q) s) (list_prod ps qs).

Definition eliminate m facts :=
  let derived :=
    match bounds m Eq facts with
    | [] => differences Gt (bounds m Gt facts) (bounds m Lt facts)
    | zero :: _ => flat_map (fun s => differences s (bounds m s facts) [zero]) [Lt; Eq; Gt]
    end in
  fold_right (fun f kept => if is_new f kept then f :: kept else kept)
    (filter (fun f => negb (mentions m f)) facts) derived.

Lemma eliminate_ok w m facts : all_hold w facts -> all_hold w (eliminate m facts).
Proof.
  intro true_facts. unfold eliminate.
  set (derived := match bounds m Eq facts with [] => _ | _ => _ end).
  assert (true_derived : all_hold w derived).
  { pose proof (fun s p => bounds_ok w m s facts p true_facts) as bound.
    pose proof (bound Eq) as root.
    subst derived. destruct (bounds m Eq facts) as [|zero rest].
    - intros f ([p q] & <- & [?%bound ?%bound]%in_prod_iff)%in_map_iff. simpl in *.
      rewrite value_minus. lra.
    - intros f (s & _ & ([p q] & <- & [?%bound [<-|[]]]%in_prod_iff)%in_map_iff)%in_flat_map.
      simpl. now rewrite value_minus, (root zero (or_introl eq_refl)), Rminus_0_r. }
  clearbody derived. induction derived as [|f rest IH]; simpl; [intros f [? _]%filter_In; auto|].
  specialize (IH (fun g inside => true_derived g (or_intror inside))).
  destruct is_new; [apply all_hold_cons; [apply true_derived; now left|]|]; assumption.
Qed.

Definition is_absurd f :=
  match f with
  | Sign p s => match constant_sign p with Known s' => negb (same_sign s s') | _ => false end
  | _ => false
  end.

Fixpoint is_impossible (fuel : nat) facts :=
  if existsb is_absurd facts then true else
  match fuel, first_of (fun f => match f with
                                 | Sign p _ =>
                                     match pivot p with Some m => Known m | _ => Beyond end
                                 | _ => Beyond end) facts with
  | S fuel, Known m => is_impossible fuel (eliminate m facts)
  | _, _ => false
  end.

Lemma is_possible w fuel : forall facts, all_hold w facts -> is_impossible fuel facts = false.
Proof.
  assert (sound : forall facts, all_hold w facts -> existsb is_absurd facts = false).
  { intros facts true_facts. apply not_true_is_false.
    intros ([p s| |] & known%true_facts & absurd)%existsb_exists; try easy.
    simpl in absurd. pose proof (constant_sign_ok w p).
    destruct (constant_sign p) as [[]| |], s; try easy; simpl in *; lra. }
  induction fuel as [|fuel IH]; intros facts ?; simpl; rewrite sound by assumption; [easy|].
  destruct first_of; auto using eliminate_ok.
Qed.

(** ** The possible answers *)

Definition is_linear f :=
  match f with
  | Sign p _ => forallb (fun '(_, m) => is_constant m || alike m (linear (unknown m))) p
  | _ => false
  end.

(** The fractions that the unknown v is known to be below, at or above. *)
Definition marks v s facts : list Q :=
  flat_map (fun p => match as_fraction (minus (variable v) p) with Known c => [c] | _ => [] end)
    (bounds (linear v) s facts).

Lemma marks_ok w v s facts c :
  all_hold w facts -> In c (marks v s facts) -> has_sign (w v - Q2R c) s.
Proof.
  intros true_facts (p & side%(bounds_ok w) & inside)%in_flat_map; [|assumption].
  pose proof (as_fraction_ok w (minus (variable v) p)) as mark. destruct as_fraction; try easy.
  destruct inside as [<-|[]]. rewrite <- mark. autorewrite with value. destruct s; simpl in *; lra.
Qed.

Definition closest v s facts :=
  let all := marks v s facts in
  find (fun c =>
    forallb (fun d => match s with Eq => true | _ => negb (same_sign (d ?= c)%Q s) end) all) all.

Definition curve_sign facts p : result comparison :=
  let v := main_unknown p in
  match is_curve_in v p, closest v Eq facts, closest v Gt facts with
  | true, Some c, _ => sign_at c p
  | true, _, Some a => sign_between 64 a (closest v Lt facts) p
  | _, _, _ => Beyond
  end.

Lemma curve_sign_ok w facts p :
  all_hold w facts -> ensures (curve_sign facts p) (has_sign (value w p)).
Proof.
  intro true_facts. unfold curve_sign. set (v := main_unknown p).
  destruct is_curve_in eqn:single; [|easy].
  assert (mark :
    forall s, match closest v s facts with Some c => has_sign (w v - Q2R c) s | None => True end).
  { intro s. destruct closest eqn:found; [|easy]. apply find_some in found as [? _].
    now apply (marks_ok w v s facts). }
  rewrite (value_curve w _ _ single). generalize (mark Eq), (mark Gt), (mark Lt).
  intros same after before.
  destruct (closest v Eq facts) as [c|];
    [replace (w v) with (Q2R c) by (simpl in same; lra); apply sign_at_ok|].
  destruct (closest v Gt facts) as [a|]; [|easy]. finish sign_between_ok. intros s keeps.
  apply keeps; [|destruct closest]; simpl in *; lra || easy.
Qed.

(** The closed form of an orbit: its state after [head + k * lap] steps, as curves in k. *)
Record orbit_form := Orbit_form { head : nat; lap : nat; states : list expression }.

(** What guides a search. No result depends on it. *)
Record hints := Hints {
  prefix : nat;  (** the first so many steps are taken one by one *)
  wait : nat;  (** later steps are told apart by their remainder modulo [S wait] *)
  counts_steps : bool;  (** whether a quantifier may be over steps *)
  cuts_time : bool;  (** whether to cut time into stretches on which a curve keeps its sign *)
  guesses : list (list Q);  (** values at which a quantified formula may fail *)
  orbit_forms : list orbit_form;
}.

Section Search.
Variable h : hints.

Definition period := S (wait h).
Definition phases := seq (prefix h) period.

(** What to split on: p itself, or first the time, at a point in the stretch that it is in. *)
Definition to_split facts p : expression :=
  let v := main_unknown p in
  let cut c := minus (variable v) (constant c) in
  match cuts_time h && is_curve_in v p && negb (is_linear (Sign p Eq)), closest v Gt facts,
    closest v Lt facts with
  | true, Some a, None => if Qle_bool 0 a && Qle_bool a 200 then cut (2 * a + 1)%Q else p
  | true, Some a, Some b => if Qle_bool (b - a) (1 # 100) then p else cut ((a + b) * (1 # 2))%Q
  | _, _, _ => p
  end.

Definition answers facts p : list fact :=
  match curve_sign facts p with
  | Known s => [Sign p s]
  | _ => map (Sign (to_split facts p)) [Gt; Eq; Lt]
  end.

Lemma answers_cover w facts p : all_hold w facts -> exists f, In f (answers facts p) /\ holds w f.
Proof.
  intros known%(curve_sign_ok w facts p). unfold answers. generalize (to_split facts p). intro q.
  destruct curve_sign as [s| |]; [exists (Sign p s); simpl; auto|..];
    (destruct (Rtotal_order (value w q) 0) as [|[|]];
      [exists (Sign q Lt)|exists (Sign q Eq)|exists (Sign q Gt)]); simpl; auto.
Qed.

(** Run [judge] in every case. Where it says false, [confirm] looks for values that show it. *)
Fixpoint by_cases (fuel : nat) (judge confirm : list fact -> result bool) facts : result bool :=
  match judge facts, fuel with
  | Known true, _ => Known true
  | Known false, _ => confirm facts
  | Asks asked, S fuel =>
      all_of (fun a => if is_impossible 40 (a :: facts) then Known true
                       else by_cases fuel judge confirm (a :: facts)) (answers facts asked)
  | _, _ => Beyond
  end.

Lemma by_cases_ok judge confirm (P : world -> Prop) (Fails : Prop) :
  (forall w facts, all_hold w facts -> is_truth (judge facts) (P w)) ->
  (forall facts, ensures (confirm facts) (fun b => b = false /\ Fails)) ->
  forall fuel facts, ensures (by_cases fuel judge confirm facts)
    (fun b => if b then forall w, all_hold w facts -> P w else Fails).
Proof.
  intros judges confirms.
  induction fuel as [|fuel IH]; intro facts; cbn [by_cases];
    pose proof (fun w => judges w facts) as judged;
    destruct (judge facts) as [[]|asked|]; try easy; try (finish confirms; now intros b [-> ?]).
  eapply ensures_weaken.
  - apply (all_of_ok _ (fun a => forall w, all_hold w (a :: facts) -> P w) (fun _ => Fails)).
    intro a.
    destruct is_impossible eqn:impossible; [|apply IH].
    intros w true_facts. now rewrite (is_possible w) in impossible.
  - intros []; [|now intros []]. intros each w true_facts.
    destruct (answers_cover w facts asked true_facts) as (a & ? & ?). eauto using all_hold_cons.
Qed.

(** A case may hold no fraction: an equation between curves is met at an irrational time. If a curve
    that is 0 in the case changes sign across its stretch of time, judge every root in that
    stretch. *)
Definition root_between p a b :=
  [Sign p Eq; Sign (minus (variable 0) (constant a)) Gt; Sign (minus (variable 0) (constant b)) Lt].

Definition changes_sign p a b :=
  match sign_at a p, sign_at b p with
  | Known Lt, Known Gt | Known Gt, Known Lt => is_curve_in 0 p && is_smooth p && is_positive (b - a)
  | _, _ => false
  end.

Lemma root_exists p a b :
  changes_sign p a b = true -> exists t, forall w, w O = t -> all_hold w (root_between p a b).
Proof.
  unfold changes_sign. intro changes. pose proof (sign_at_ok a p) as before.
  pose proof (sign_at_ok b p) as after.
  assert (curve p (Q2R a) * curve p (Q2R b) < 0 /\
    is_curve_in 0 p && is_smooth p && is_positive (b - a) = true)
    as [opposite [[single smooth]%andb_prop ordered%is_positive_ok]%andb_prop].
  { destruct (sign_at a p) as [[]| |], (sign_at b p) as [[]| |];
      try discriminate; (split; [simpl in *; nra|assumption]). }
  rewrite Q2R_minus in ordered.
  destruct (IVT_cor (curve p) (Q2R a) (Q2R b)) as (t & inside & root); [|lra..|].
  { intro t. eapply slope_continuous, (derivative_ok 0), smooth. }
  assert (t <> Q2R a /\ t <> Q2R b) by (split; intros ->; rewrite root in opposite; lra).
  exists t. intros w at_root f [<-|[<-|[<-|[]]]]; cbn [holds has_sign];
    [rewrite (value_curve w _ _ single)|autorewrite with value..]; rewrite at_root; lra.
Qed.

Definition at_a_root count (judge : list fact -> result bool) outer_facts facts : result bool :=
  first_of (fun f => match count, f, closest 0 Gt facts, closest 0 Lt facts with
    | 1%nat, Sign p Eq, Some a, Some b =>
        if changes_sign p a b then
          match by_cases 400 (fun facts => do yes <- judge facts; Known (negb yes))
            (fun _ => Beyond) (root_between p a b ++ outer_facts)
          with Known true => Known false | _ => Beyond end
        else Beyond
    | _, _, _, _ => Beyond
    end) facts.

Lemma at_a_root_ok count judge outer_facts facts (P : world -> Prop) (at_time : R -> world) :
  (forall w facts, all_hold w facts -> is_truth (judge facts) (P w)) ->
  (count = 1%nat -> forall t, at_time t O = t) -> (forall t, all_hold (at_time t) outer_facts) ->
  ensures (at_a_root count judge outer_facts facts)
    (fun b => b = false /\ exists t, ~ P (at_time t)).
Proof.
  intros judges timed outer. apply ensures_first. intros f _.
  destruct count as [|[|]], f as [p []| |]; try exact I.
  destruct (closest 0 Gt facts) as [a|], (closest 0 Lt facts) as [b|]; try exact I.
  destruct changes_sign eqn:changes; [|exact I]. apply root_exists in changes as [t root].
  epose proof (by_cases_ok (fun facts => do yes <- judge facts; Known (negb yes)) (fun _ => Beyond)
    (fun w => ~ P w) False) as all.
  specialize (fun judged => all judged (fun _ => I) 400%nat (root_between p a b ++ outer_facts)).
  destruct by_cases as [[]| |]; try exact I. split; [reflexivity|]. exists t.
  apply all; [|auto using all_hold_app].
  intros w known ?%judges. destruct (judge known) as [[]| |]; simpl in *; tauto.
Qed.

(** ** Values that lie in a case. They are tried, so nothing needs proof. *)

Fixpoint substitute (v : nat) (values : list expression) p :=
  match values with
  | [] => p
  | a :: rest =>
      substitute (S v) rest (add_multiple (coefficient (linear v) p) (minus a (variable v)) p)
  end.

(** Without those that another is known to beat, on the side s. *)
Definition tightest s (limits : list expression) :=
  let beats a b :=
    match constant_sign (minus a b) with
    | Known s' => negb (same_sign s' (CompOpp s))
    | _ => false
    end in
  fold_right (fun a kept => if existsb (fun b => beats b a) kept then kept
                            else a :: filter (fun b => negb (beats a b)) kept) [] limits.

(** Values for [count] unknowns from v on, in terms of the later ones. *)
Fixpoint points (count v : nat) facts : list (list expression) :=
  match count with
  | O => [[]]
  | S count =>
      flat_map (fun later =>
        let roots s :=
          tightest s (map (fun p => substitute (S v) later (minus (variable v) p))
            (bounds (linear v) s facts)) in
        map (fun a => a :: later)
          match roots Eq, roots Gt, roots Lt with
          | a :: _, _, _ => [a]
          | _, [], [] => [[]]
          | _, low, [] => map (plus (constant 1)) low
          | _, [], high => map (plus (constant (-1))) high
          | _, low, high => map (fun '(a, b) => scale (1 # 2) (plus a b)) (list_prod low high)
          end) (points count (S v) (eliminate (linear v) facts))
  end.

(** ** Bound variables

    The real variables in scope are numbered, the innermost first. A scope gives each an expression:
    a new unknown, or a value that is being tried. *)

Record scope := Scope { facts_of : list fact; values_of : nat -> expression }.

Definition describes (s : scope) w (env : world) :=
  all_hold w (facts_of s) /\ forall k, value w (values_of s k) = env k.

Definition prepend {A} (count : nat) (first rest : nat -> A) k :=
  if k <? count then first k else rest (k - count)%nat.
Definition drop (count : nat) w : world := fun k => w (count + k)%nat.

Lemma drop_prepend count first rest : drop count (prepend count first rest) = rest.
Proof.
  extensionality k. unfold drop, prepend.
  destruct (Nat.ltb_spec (count + k) count); [lia|f_equal; lia].
Qed.

Definition assign count (values : nat -> expression) s :=
  Scope (facts_of s) (prepend count values (values_of s)).

Lemma assign_ok s w env count values : describes s w env ->
  describes (assign count values s) w (prepend count (fun k => value w (values k)) env).
Proof.
  intros [? outer]. split; [assumption|]. intro k. simpl. unfold prepend. now destruct Nat.ltb.
Qed.

Definition lift count := renumber (Nat.add count).
Definition lower count := renumber (fun v => v - count)%nat.

Definition lifted_facts count s :=
  map (fun f => match f with
                | Sign p s => Sign (lift count p) s
                | Whole v b => Whole (count + v) b
                | Below_one v => Below_one (count + v)
                end) (facts_of s).

Lemma lifted_facts_ok s w env count :
  describes s (drop count w) env -> all_hold w (lifted_facts count s).
Proof.
  intros [true_facts _] f (g & <- & known%true_facts)%in_map_iff.
  destruct g; simpl; unfold lift; now rewrite ?value_renumber.
Qed.

(** The same variables, with room for [count] new unknowns, and these facts. *)
Definition open count s facts := Scope facts (fun k => lift count (values_of s k)).

Lemma open_ok s w count facts : all_hold w facts ->
  describes (open count s facts) w (fun k => value (drop count w) (values_of s k)).
Proof. split; [assumption|]. intro k. exact (value_renumber w (Nat.add count) _). Qed.

Lemma reopen_ok s w env count facts : describes s (drop count w) env -> all_hold w facts ->
  describes (open count s facts) w env.
Proof. intros [_ <-%functional_extensionality]. apply open_ok. Qed.

(** ** Quantifiers *)

Section Quantifier.
Variables (count : nat) (body : scope -> result bool) (s : scope).

Definition fails_at_one : list (list expression) -> result bool :=
  first_of (fun values =>
    do b <- body (assign count (fun k => nth k values []) s); if b then Beyond else Known false).

(** The variables take these values, in new unknowns of which [given] is known. *)
Definition sweep values (given : list fact) (suspects : list fact -> list (list expression)) :=
  let judge facts := body (assign count values (open count s facts)) in
  let confirm facts :=
    otherwise (fails_at_one (suspects facts))
      (fun _ => at_a_root count judge (lifted_facts count s) facts) in
  by_cases 400 judge confirm (given ++ lifted_facts count s).

Definition points_in facts := map (map (lower count)) (points count 0 (filter is_linear facts)).

Definition every_tuple : result bool :=
  otherwise (fails_at_one (map (map constant) (filter (fun g => length g =? count) (guesses h))))
    (fun _ => sweep variable [] points_in).

Variables (P : world -> Prop) (w env : world).
Hypothesis outer : describes s w env.
Hypothesis inner : forall s w env, describes s w env -> is_truth (body s) (P env).

Definition holds_for_all := forall x, P (prepend count x env).

Lemma fails_at_one_ok l : ensures (fails_at_one l) (fun b => b = false /\ ~ holds_for_all).
Proof.
  apply ensures_first. intros values _.
  step (inner _ _ _ (assign_ok s w env count (fun k => nth k values []) outer)).
  intros [] fails; [easy|]. split; [easy|]. intro every. apply fails, every.
Qed.

Lemma sweep_ok values given suspects : ensures (sweep values given suspects) (fun b =>
  if b then forall x, all_hold (prepend count x w) given ->
              P (prepend count (fun k => value (prepend count x w) (values k)) env)
  else ~ holds_for_all).
Proof.
  pose proof (fun w' facts known =>
    inner _ _ _ (assign_ok _ _ _ count values (open_ok s w' count facts known))) as judges.
  assert (same : forall x, (fun k => value (drop count (prepend count x w)) (values_of s k)) = env).
  { intro. rewrite drop_prepend. apply functional_extensionality, outer. }
  assert (kept : forall x, all_hold (prepend count x w) (lifted_facts count s)).
  { intro. apply lifted_facts_ok with env. now rewrite drop_prepend. }
  eapply ensures_weaken.
  - apply (by_cases_ok _ _ _ (~ holds_for_all) judges). intro facts.
    apply ensures_otherwise; [apply fails_at_one_ok|].
    eapply ensures_weaken;
      [apply (at_a_root_ok _ _ _ _ _ (fun t => prepend count (fun _ => t) w) judges);
      [now intros ->|auto]|].
    intros b [-> [t fails]]. rewrite same in fails. split; [reflexivity|]. intro every.
    apply fails, every.
  - intros []; [|easy]. intros every x ?. rewrite <- (same x). auto using all_hold_app.
Qed.

Lemma every_tuple_ok : is_truth every_tuple holds_for_all.
Proof.
  apply ensures_otherwise; [finish fails_at_one_ok; now intros b [-> ?]|].
  finish sweep_ok. intros []; [|easy]. intros every x.
  replace (prepend count x env)
    with (prepend count (fun k => value (prepend count x w) (variable k)) env); [now apply every|].
  extensionality k. unfold prepend at 1. rewrite value_variable. unfold prepend.
  now destruct Nat.ltb.
Qed.

End Quantifier.

(** ** One real variable

    If it counts steps, it is not whole, or is one of the first few numbers, or lies in one of the
    progressions [first + period * k]. *)

Definition progression first := add_multiple (of_nat period) (variable 0) (constant (of_nat first)).

Definition every_count body s : result bool :=
  let later_than_outer :=
    map (fun k => [plus (values_of s 0) (constant (of_nat k))]) (seq 0 (S period)) in
  both (sweep 1 body s variable [Whole 0 false] (points_in 1)) (fun _ =>
    all_of (fun '(value, first) =>
        sweep 1 body s (fun _ => value) [Whole 0 true]
          (fun _ =>
            map (fun k => [constant (of_nat k)]) [first; first + period]%nat ++ later_than_outer))
      (map (fun k => (constant (of_nat k), k)) (seq 0 (prefix h))
        ++ map (fun k => (progression k, k)) phases)).

Definition every_real body s :=
  otherwise (every_tuple 1 body s) (fun _ => if counts_steps h then every_count body s else Beyond).

Lemma every_real_ok {s w env} (outer : describes s w env) body (P : world -> R -> Prop) :
  (forall s w env, describes s w env -> is_truth (body s) (P (drop 1 env) (env O))) ->
  is_truth (every_real body s) (forall x, P env x).
Proof.
  intro inner. set (P' env := P (drop 1 env) (env O)).
  assert (same : forall x, P' (prepend 1 x env) <-> P env (x O))
    by (intro; unfold P'; now rewrite drop_prepend).
  assert (all : holds_for_all 1 P' env <-> forall x, P env x).
  { split; intros every x; [apply (same (fun _ => x))|apply same]; apply every. }
  apply ensures_otherwise; [finish (every_tuple_ok 1 body s P' w env); intros []; tauto|].
  destruct counts_steps; [|exact I]. pose proof (sweep_ok 1 body s P' w env outer inner) as swept.
  eapply ensures_weaken.
  - eapply both_ok; [apply swept|].
    apply (all_of_ok _ (fun a => forall j, P env (value (prepend 1 (fun _ => INR j) w) (fst a)))
      (fun _ => ~ holds_for_all 1 P' env)).
    intros [p first]. finish swept. intros []; [|easy]. intros every j.
    apply (same (fun _ => _)), every. intros f [<-|[]]. now exists j.
  - intros []; [|intros [?|[_ ?]]; tauto]. intros [fractional counts] x.
    destruct (classic (whole x)) as [[k ->]|].
    + destruct (Nat.lt_ge_cases k (prefix h)) as [early|late].
      * rewrite <- Q2R_nat, <- (value_constant (prepend 1 (fun _ => INR 0) w)).
        apply (counts (_, k)), in_or_app. left.
        apply (in_map (fun k => (constant (of_nat k), k))), in_seq. lia.
      * destruct (some_phase (prefix h) period k) as (first & j & listed & ->);
          [unfold period; lia|easy|].
        replace (INR _) with (value (prepend 1 (fun _ => INR j) w) (progression first)).
        { apply (counts (_, first)), in_or_app. right.
          now apply (in_map (fun k => (progression k, k))). }
        unfold progression. autorewrite with value. rewrite plus_INR, mult_INR.
        cbn [prepend Nat.ltb Nat.leb]. ring.
    + specialize (fractional (fun _ => x)). rewrite same, value_variable in fractional.
      apply fractional. now intros f [<-|[]].
Qed.

End Search.
