"""The root causes that several failures share. A cause is reported only if a claim is refuted."""

from ctwm_verify.claims import Cause

EQUATION_2 = Cause(
    title="Equation (2) is not the system that Appendix F analyses",
    explanation=(
        "Equation (2) puts $−x_i$ inside the bracket that $1 − γ_i$ multiplies. The target $u$ "
        "(the paper's $x^*$) then acts as a constant push $γ_i u$, not as an opinion to move "
        "towards. Appendix F works with $−x_i$ outside the bracket; the two differ by $γ_i x_i$. "
        "Unless $u = 0$, consensus at $u$ is not even an equilibrium of equation (2)."
    ),
    fix="Write equation (2) as $ẋ_i = γ_i u + (1 − γ_i) f_i(x; W) − x_i$.",
)

TIES = Cause(
    title="Theorem 12(2) fails when some neighbours weigh exactly 1/2",
    explanation=(
        "Definition 4 asks for a set that weighs more than $1/2$ with $j$ and less than $1/2$ "
        "without it. A link that takes a set from exactly $1/2$ to a majority is then indecisive, "
        "although the median depends on it."
    ),
    fix=(
        "In Definition 4, change condition (3) from $< 1/2$ to $≤ 1/2$. Or assume that no set of "
        "neighbours weighs exactly $1/2$."
    ),
)

NORMALS = Cause(
    title="Lemma 4 needs a convex set",
    explanation=(
        "The lemma's exterior normals are those of convex analysis: they must face away from all "
        "of $C$. A set that is not convex may have none but 0 at a point where the flow leaves it. "
        "The paper uses only the convex case."
    ),
    fix="Assume that $C$ is convex, or use Bony's proximal normals.",
)

EMPTY_LIMIT_SET = Cause(
    title="Lemma 3 needs a non-empty limit set",
    explanation=(
        "An unbounded trajectory can have no limit point, and the empty set lies in every $χ$. "
        "The paper applies the lemma only to bounded trajectories."
    ),
    fix="Assume that $ω(x_0)$ is not empty, which holds whenever the trajectory is bounded.",
)
