"""Slips and wrong cross-references. These are model-labelled reading notes, not machine checks."""

from ctwm_verify.claims import Note

SLIPS = [
    Note(where, remark)
    for where, remark in (
        (
            "Introduction",
            "LaSalle's principle is announced, but no proof uses it. Lemma 7 is never used either.",
        ),
        (
            "Section 2.1",
            "The prediction error is not defined, nor whether inertia is kept in $[0, 1]$, nor "
            "which median is taken of six estimates.",
        ),
        ("Section 2.2, the example for Table 1", "The 'five-tuple' has seven entries."),
        (
            "Definitions 3 and 4",
            "They use $⊂$, which Section 2.2 reserves for proper subsets; $⊆$ is meant. "
            "Definition 3 also admits the empty set, which Theorem 12(1) and Proposition 14 must "
            "exclude and the proof of Lemma 15 must allow.",
        ),
        ("Proposition 5", "$F = ℝ^n → ℝ^n$ should have a colon."),
        (
            "Proof of Theorem 8, second case",
            "The tie-break is cited from Definition 1; it is in Definition 2.",
        ),
        (
            "After Proposition 10",
            "The bounding interval is written with $x_k(t)$; the initial opinions are meant.",
        ),
        ("Proof of Theorem 9", "Lemma 1(2) is cited for complements; Lemma 2(2) is meant."),
        (
            "Proof of Theorem 9",
            "The start is described by the distance of $φ(t, x_0)$ from $x^*$, which is what is to "
            "be shown; the distance of $x_0$ is meant. For $r = 1$, Lemma 2 is applied to the "
            "empty set, where it is enough that $V$ is cohesive.",
        ),
        (
            "Proof of Theorem 9",
            "An opinion, $x^*_i$, is put in an argmax set; its node $i$ is meant.",
        ),
        ("Remark 1", "$Med(W; x)$ has its arguments the wrong way round."),
        ("Proposition 13", "$f$ maps into $ℝ^n$, not into $ℝ$."),
        (
            "Proof of Theorem 12(1)",
            "Lemma 2 is cited for the monotone bounds; Proposition 10 is meant.",
        ),
        (
            "Proof of Theorem 12(2)",
            "The set $M$ is unbounded, so a divergent sum of measures is no contradiction. "
            "Fubini's theorem gives the result directly, and also covers nodes outside the two "
            "groups, a case that the proof only asserts.",
        ),
        (
            "Section 4",
            "$γ$ is inertia in Section 2.1 but pinning strength here, and $f$ is $Med − x$ in "
            "equation (1) but $Med$ in equation (2).",
        ),
        (
            "Figure 2",
            "It is not said whether the graphs are directed, whether nodes have self-loops, what a "
            "node with no link does, or how the weights are drawn.",
        ),
        (
            "Appendix D, four places",
            "Proposition 5 is cited for the invariance of cohesive sets; Proposition 10 is meant.",
        ),
        ("Proof of Lemma 17", "'All $j$ in $C$' must leave out $i^*$."),
        (
            "Lemma 18 and its proof",
            "The state at time $τ$ is written $φ(t, x_0)$. The members outside $Θ$ are said to "
            "equal the top opinion at that time; they are below it. The formula for the maximum in "
            "the next paragraph is garbled.",
        ),
        (
            "Proof of Theorem 11",
            "Lemma 3 is cited for the need of an interior point; Lemma 6 is meant. Also $x_(1,j)$ "
            "should be $x′_j$, and $B ∩ ∂B$ should twice be $B ∪ ∂B$.",
        ),
        (
            "Appendix E",
            "The first display lacks brackets around the difference of the two values of $f$, and "
            "the point called an equilibrium should be the limit from $x_0$.",
        ),
        (
            "Appendix F",
            "$u$, $Γ$, $n_2$ and 'unprejudiced' are never defined; Section 4 calls the target "
            "$x^*$.",
        ),
        (
            "Proof of Lemma 20(i)",
            "A double negative says the opposite of what is meant: no subset is cohesive. In the "
            "induction step, the bound starts from node $k_1$ where the current node is meant.",
        ),
        (
            "Proof of Lemma 20(ii)",
            "$M_1$ is a bound on the highest opinion, not the highest opinion, so the argument "
            "must be restarted from a bound. The chosen $ε$ is 0 when $M_0 = u$, while part (i) "
            "needs $ε > 0$; that case needs a sentence of its own.",
        ),
        (
            "Proof of Proposition 14, necessity",
            "Proposition 10 is used for the pinned system, for which it is not stated, and the "
            "case $M = V$ is left out. Lemma 19(ii) is cited where Lemma 19's invariance is meant.",
        ),
    )
]
