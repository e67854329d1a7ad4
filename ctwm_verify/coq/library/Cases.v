(** * Quantifiers over the reals, by cases

    To decide a formula for all values of its unknowns, run it. When it asks a question, split on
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

Definition in_phase (first period : nat) t := 0 <= t /\ exists j, steps t = (first + j * period)%nat.

Lemma whole_in_phase first period j : in_phase first period (INR (first + j * period)).
Proof. split; [apply pos_INR|]. exists j. apply steps_of. lra. Qed.

Lemma some_phase prefix period k : (0 < period)%nat -> (prefix <= k)%nat ->
  exists first j, In first (seq prefix period) /\ k = (first + j * period)%nat.
Proof.
  intros. exists (prefix + (k - prefix) mod period)%nat, ((k - prefix) / period)%nat. rewrite in_seq.
  pose proof (Nat.div_mod (k - prefix) period). pose proof (Nat.mod_upper_bound (k - prefix) period). lia.
Qed.

(** ** What is known in one case *)

Inductive fact :=
  | Sign p (s : comparison)
  | Whole p (b : bool)
  | Phase p (first period : nat).

Definition holds w (f : fact) :=
  match f with
  | Sign p s => has_sign (value w p) s
  | Whole p b => if b then whole (value w p) else ~ whole (value w p)
  | Phase p first period => in_phase first period (value w p)
  end.

Definition all_hold w facts := forall f, In f facts -> holds w f.

Lemma all_hold_app w a b : all_hold w a -> all_hold w b -> all_hold w (a ++ b).
Proof. intros ? ? f [?|?]%in_app_or; auto. Qed.

Lemma all_hold_cons w f facts : holds w f -> all_hold w facts -> all_hold w (f :: facts).
Proof. intros ? ? g [<-|?]; auto. Qed.

Definition sign_times (c : Q) s := match (c ?= 0)%Q with Eq => Eq | Gt => s | Lt => CompOpp s end.

Lemma sign_times_ok c a s : has_sign a s -> has_sign (Q2R c * a) (sign_times c s).
Proof. unfold sign_times. pose proof (fraction_sign c). destruct (c ?= 0)%Q, s; simpl in *; nra. Qed.

(** The sign of a constant, or of a multiple of an expression whose sign is known. *)
Definition known_sign facts p : result comparison :=
  match pivot p with
  | None => constant_sign p
  | Some m =>
      first_of (fun f => match f with
        | Sign q s =>
            let c := (coefficient m p / coefficient m q)%Q in
            if Qeq_bool c 0 then Beyond else if equal p (scale c q) then Known (sign_times c s) else Beyond
        | _ => Beyond
        end) facts
  end.

Lemma known_sign_ok w facts p : all_hold w facts -> ensures (known_sign facts p) (has_sign (value w p)).
Proof.
  intro true_facts. unfold known_sign. destruct pivot; [|apply constant_sign_ok].
  apply ensures_first. intros [q s| |] known%true_facts; try easy.
  destruct Qeq_bool; [easy|]. destruct equal eqn:multiple; [|easy].
  simpl. rewrite (equal_value w _ _ multiple), value_scale. now apply sign_times_ok.
Qed.

Definition sign facts p :=
  match known_sign facts p, pivot p with Beyond, Some _ => Asks (Sign_of p) | r, _ => r end.

Lemma sign_ok w facts p : all_hold w facts -> ensures (sign facts p) (has_sign (value w p)).
Proof. intros known%(known_sign_ok w facts p). unfold sign. now destruct known_sign, pivot. Qed.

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

Lemma bounds_ok w m s facts p : all_hold w facts -> In p (bounds m s facts) -> has_sign (value w p) s.
Proof.
  intros true_facts ([q s'| |] & known%true_facts & inside)%in_flat_map; try easy. cbv zeta in inside.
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
  intro true_facts. unfold eliminate. set (derived := match bounds m Eq facts with [] => _ | _ => _ end).
  assert (true_derived : all_hold w derived).
  { pose proof (fun s p => bounds_ok w m s facts p true_facts) as bound. pose proof (bound Eq) as root.
    subst derived. destruct (bounds m Eq facts) as [|zero rest].
    - intros f ([p q] & <- & [?%bound ?%bound]%in_prod_iff)%in_map_iff. simpl in *. rewrite value_minus. lra.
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
                                 | Sign p _ => match pivot p with Some m => Known m | _ => Beyond end
                                 | _ => Beyond end) facts with
  | S fuel, Known m => is_impossible fuel (eliminate m facts)
  | _, _ => false
  end.

Lemma is_possible w fuel : forall facts, all_hold w facts -> is_impossible fuel facts = false.
Proof.
  assert (sound : forall facts, all_hold w facts -> existsb is_absurd facts = false).
  { intros facts true_facts. apply not_true_is_false. intros ([p s| |] & known%true_facts & absurd)%existsb_exists; try easy.
    simpl in absurd. pose proof (constant_sign_ok w p).
    destruct (constant_sign p) as [[]| |], s; try easy; simpl in *; lra. }
  induction fuel as [|fuel IH]; intros facts ?; simpl; rewrite sound by assumption; [easy|].
  destruct first_of; auto using eliminate_ok.
Qed.

(** ** The possible answers to a question *)

Definition linear v := Monomial v 1 0 0.

(** The sign of a curve whose unknown is known to be at some time, or after it. *)
Definition curve_sign facts p : result comparison :=
  let v := main_unknown p in
  if is_curve_in v p then
    first_of (fun f => match f with
      | Sign q _ =>
          let c := Qred (- coefficient (Monomial 0 0 0 0) q / coefficient (linear v) q) in
          do side <- known_sign [f] (minus (variable v) (constant c));
          match side with Eq => sign_at c p | Gt => sign_after 64 c p | Lt => Beyond end
      | _ => Beyond
      end) facts
  else Beyond.

Lemma curve_sign_ok w facts p : all_hold w facts -> ensures (curve_sign facts p) (has_sign (value w p)).
Proof.
  intro true_facts. unfold curve_sign. destruct is_curve_in eqn:single; [|easy].
  rewrite (value_curve w _ _ single). apply ensures_first. intros [q s| |] known%true_facts; try easy.
  set (c := Qred _). step (known_sign_ok w); [now intros f [<-|[]]|].
  intros [] side; autorewrite with value in side; simpl in side; [| easy |].
  - replace (w _) with (Q2R c) by lra. apply sign_at_ok.
  - finish sign_after_ok. intros a later. apply later. lra.
Qed.

(** What guides a search: every orbit repeats with the period [S wait] once [prefix] steps have
    passed, and [guesses] are values at which a quantified formula may fail. *)
Record hints := Hints { prefix : nat; wait : nat; guesses : list (list Q) }.

Section Search.
Variable h : hints.

Definition period := S (wait h).
Definition phases := seq (prefix h) period.

Definition answers facts (asked : question) : list (list fact) :=
  match asked with
  | Sign_of p => match curve_sign facts p with
                 | Known s => [[Sign p s]]
                 | _ => [[Sign p Gt]; [Sign p Eq]; [Sign p Lt]]
                 end
  | Is_whole p =>
      let case first period s := [Whole p true; Phase p first period; Sign (minus p (constant (of_nat first))) s] in
      [Whole p false] :: map (fun k => case k O Eq) (seq 0 (prefix h + period)) ++ map (fun k => case k period Gt) phases
  end.

Lemma answers_cover w facts asked : all_hold w facts -> exists a, In a (answers facts asked) /\ all_hold w a.
Proof.
  intro true_facts. assert (none : all_hold w []) by easy. destruct asked as [p|p]; unfold answers.
  - assert (exists s, has_sign (value w p) s) as [s ?].
    { destruct (Rtotal_order (value w p) 0) as [|[|]]; [now exists Lt|now exists Eq|now exists Gt]. }
    pose proof (curve_sign_ok w facts p true_facts).
    destruct curve_sign as [known| |]; [exists [Sign p known]|exists [Sign p s]; destruct s..];
      split; simpl; auto using all_hold_cons.
  - destruct (classic (whole (value w p))) as [is_whole|]; [|exists [Whole p false]; simpl; auto using all_hold_cons].
    pose proof is_whole as [k count]. destruct (Nat.lt_ge_cases k (prefix h + period)).
    + eexists. split; [right; apply in_or_app; left; apply (in_map _ _ k), in_seq; lia|].
      repeat apply all_hold_cons; try easy; simpl; autorewrite with value; rewrite count; [|ring].
      rewrite <- (Nat.add_0_r k) at 2. apply (whole_in_phase k 0 0).
    + destruct (some_phase (prefix h) period k) as (first & j & listed & ->); [unfold period; lia|lia|].
      eexists. split; [right; apply in_or_app; right; apply in_map, listed|].
      repeat apply all_hold_cons; try easy; cbn [holds has_sign]; autorewrite with value; rewrite count.
      * apply whole_in_phase.
      * apply in_seq in listed. apply Rlt_Rminus, lt_INR. lia.
Qed.

(** Run [judge] in every case. Where it says false, [confirm] looks for values that show it. *)
Fixpoint by_cases (fuel : nat) (judge confirm : list fact -> result bool) facts : result bool :=
  match judge facts, fuel with
  | Known true, _ => Known true
  | Known false, _ => confirm facts
  | Asks asked, S fuel =>
      all_of (fun a => if is_impossible 40 (a ++ facts) then Known true
                       else by_cases fuel judge confirm (a ++ facts)) (answers facts asked)
  | _, _ => Beyond
  end.

Lemma by_cases_ok judge confirm (P : world -> Prop) (Fails : Prop) :
  (forall w facts, all_hold w facts -> is_truth (judge facts) (P w)) ->
  (forall facts, ensures (confirm facts) (fun b => b = false /\ Fails)) ->
  forall fuel facts, ensures (by_cases fuel judge confirm facts)
    (fun b => if b then forall w, all_hold w facts -> P w else Fails).
Proof.
  intros judges confirms.
  induction fuel as [|fuel IH]; intro facts; cbn [by_cases]; pose proof (fun w => judges w facts) as judged;
    destruct (judge facts) as [[]|asked|]; try easy; try (finish confirms; now intros b [-> ?]).
  eapply ensures_weaken.
  - apply (all_of_ok _ (fun a => forall w, all_hold w (a ++ facts) -> P w) (fun _ => Fails)). intro a.
    destruct is_impossible eqn:impossible; [|apply IH].
    intros w true_facts. now rewrite (is_possible w) in impossible.
  - intros []; [|now intros []]. intros each w true_facts.
    destruct (answers_cover w facts asked true_facts) as (a & ? & ?). eauto using all_hold_app.
Qed.

(** ** Values that lie in a case. They are tried, so nothing needs proof. *)

Definition is_linear f :=
  match f with Sign p _ => forallb (fun '(_, m) => is_constant m || alike m (linear (unknown m))) p | _ => false end.

Fixpoint substitute (v : nat) (values : list expression) p :=
  match values with
  | [] => p
  | a :: rest => substitute (S v) rest (add_multiple (coefficient (linear v) p) (minus a (variable v)) p)
  end.

(** Without those that another is known to beat, on the side s. *)
Definition tightest s (limits : list expression) :=
  let beats a b := match constant_sign (minus a b) with Known s' => negb (same_sign s' (CompOpp s)) | _ => false end in
  fold_right (fun a kept => if existsb (fun b => beats b a) kept then kept
                            else a :: filter (fun b => negb (beats a b)) kept) [] limits.

(** Values for [count] unknowns from v on, in terms of the later ones. *)
Fixpoint points (count v : nat) facts : list (list expression) :=
  match count with
  | O => [[]]
  | S count =>
      flat_map (fun later =>
        let roots s := tightest s (map (fun p => substitute (S v) later (minus (variable v) p)) (bounds (linear v) s facts)) in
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

Definition prepend {A} (count : nat) (first rest : nat -> A) k := if k <? count then first k else rest (k - count)%nat.
Definition drop (count : nat) w : world := fun k => w (count + k)%nat.

Lemma drop_prepend count first rest : drop count (prepend count first rest) = rest.
Proof.
  extensionality k. unfold drop, prepend. destruct (Nat.ltb_spec (count + k) count); [lia|f_equal; lia].
Qed.

Definition assign count (values : nat -> expression) s := Scope (facts_of s) (prepend count values (values_of s)).

Lemma assign_ok s w env count values : describes s w env ->
  describes (assign count values s) w (prepend count (fun k => value w (values k)) env).
Proof. intros [? outer]. split; [assumption|]. intro k. simpl. unfold prepend. now destruct Nat.ltb. Qed.

Definition lift count := renumber (Nat.add count).
Definition lower count := renumber (fun v => v - count)%nat.

Definition lifted_facts count s :=
  map (fun f => match f with
                | Sign p s => Sign (lift count p) s
                | Whole p b => Whole (lift count p) b
                | Phase p first period => Phase (lift count p) first period
                end) (facts_of s).

Lemma lifted_facts_ok s w env count : describes s (drop count w) env -> all_hold w (lifted_facts count s).
Proof.
  intros [true_facts _] f (g & <- & known%true_facts)%in_map_iff.
  destruct g; simpl; unfold lift; now rewrite value_renumber.
Qed.

Definition open count s facts := Scope facts (prepend count variable (fun k => lift count (values_of s k))).

Lemma open_ok s w env count facts : (forall k, value (drop count w) (values_of s k) = env k) ->
  all_hold w facts -> describes (open count s facts) w (prepend count w env).
Proof.
  intros outer ?. split; [assumption|]. intro k. simpl. unfold prepend, lift.
  destruct Nat.ltb; [apply value_variable|rewrite value_renumber; apply outer].
Qed.

(** ** For all values of [count] real variables *)

Definition fails_at count (body : scope -> result bool) s (values : list expression) :=
  do b <- body (assign count (fun k => nth k values []) s); if b then Beyond else Known false.

Definition every_tuple count body s : result bool :=
  let try_each := first_of (fails_at count body s) in
  let confirm facts := try_each (map (map (lower count)) (points count 0 (filter is_linear facts))) in
  match try_each (map (map constant) (filter (fun g => length g =? count) (guesses h))) with
  | Beyond => by_cases 400 (fun facts => body (open count s facts)) confirm (lifted_facts count s)
  | r => r
  end.

Lemma every_tuple_ok count body (P : world -> Prop) s w env : describes s w env ->
  (forall s w env, describes s w env -> is_truth (body s) (P env)) ->
  is_truth (every_tuple count body s) (forall x, P (prepend count x env)).
Proof.
  intros outer inner. unfold every_tuple.
  set (Fails := ~ forall x, P (prepend count x env)).
  assert (tried : forall l, ensures (first_of (fails_at count body s) l) (fun b => b = false /\ Fails)).
  { intro l. apply ensures_first. intros values _.
    step (inner _ _ _ (assign_ok s w env count (fun k => nth k values []) outer)).
    intros [] fails; [easy|]. split; [easy|]. intro every. apply fails, every. }
  set (guessed := map (map constant) _). pose proof (tried guessed) as guess.
  destruct (first_of (fails_at count body s) guessed); [now destruct guess as [-> ?]|easy|].
  eapply ensures_weaken.
  - apply (by_cases_ok _ _ (fun w => P (prepend count w (fun k => value (drop count w) (values_of s k)))) Fails).
    + intros w' facts ?. apply inner with w'. now apply open_ok.
    + intro. apply tried.
  - intros []; [|easy]. intros every x. specialize (every (prepend count x w)).
    rewrite drop_prepend, (functional_extensionality _ _ (proj2 outer)) in every.
    replace (prepend count x env) with (prepend count (prepend count x w) env).
    + apply every, lifted_facts_ok with env. now rewrite drop_prepend.
    + extensionality k. unfold prepend. now destruct Nat.ltb.
Qed.

End Search.
