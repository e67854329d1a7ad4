(** * The kernel's rule about measure: the starts that end in consensus form a closed set *)

From CTWM Require Export Flow Null.

Section Consensus.
  Context {V : population} (W : network V).

  Lemma free_limsup x i : is_limsup (fun t => free W x t i) (limsup (fun t => free W x t i)).
  Proof.
    destruct (free_bounded W x) as [b Bound]; apply (limsup_spec _ (- b) b 0).
    intros; now apply Rabs_le_iff, Bound.
  Qed.

  Lemma limit_monotone x y c i : (forall j, x j <= y j + c) ->
    limsup (fun t => free W x t i) <= limsup (fun t => free W y t i) + c.
  Proof.
    intro Below; apply (is_limsup_le _ _ _ _ c 0 (free_limsup x i) (free_limsup y i)).
    intros; now apply free_monotone.
  Qed.

  Theorem consensus_closed : closed (ends_in_consensus W).
  Proof.
    intros z Near.
    enough (Below : forall i j, limsup (fun t => free W z t i) <= limsup (fun t => free W z t j))
      by (intros i j; apply Rle_antisym; apply Below).
    intros i j; apply le_epsilon; intros ε Pos.
    destruct (Near (ε / 2)) as (x & Agrees & Close); [lra |].
    assert (Both : forall k, z k <= x k + ε / 2 /\ x k <= z k + ε / 2)
      by (intro k; generalize (Close k); rewrite Rabs_le_iff; lra).
    generalize (limit_monotone z x _ i (fun k => proj1 (Both k))), (Agrees i j).
    generalize (limit_monotone x z _ j (fun k => proj2 (Both k))); lra.
  Qed.

  Theorem rule_fubini (A : V -> Prop) :
    (exists j, A j) /\
    (forall x c, 0 < c ->
      ~ (ends_in_consensus W x /\ ends_in_consensus W (fun j => x j + ite (A j) c 0))) ->
    consensus_is_null W.
  Proof.
    intros [_ Once]; apply (thin_closed_null _ A consensus_closed).
    intros x c Pos ? ?; now apply (Once x c Pos).
  Qed.
End Consensus.
