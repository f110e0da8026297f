"""The job that bench_build.py times, written once for examwright and once for LaTeX.

Each student gets a paper of six three-part questions, two with figures, and a scheme of 30
formulas. In the LaTeX, <name> is a value with its unit.
"""

from typing import NamedTuple


class Given(NamedTuple):
    first: float
    last: float
    step: float
    unit: str


class Step(NamedTuple):
    name: str
    says: str
    formula: str
    unit: str
    #: The formula in LaTeX, with each name written <name>.
    latex: str


class Question(NamedTuple):
    text: str
    givens: dict[str, Given]
    #: The last three are asked.
    steps: list[Step]
    svg: str = ""
    tikz: str = ""


BEAM_SVG = """
<g fill="none" stroke="black"><rect x="20" y="50" width="260" height="8"/>
<path d="M20 58l-9 16h18zM280 58l-9 16h18zM110 14V50m-4 -9l4 9l4 -9"/>
<path d="M20 80v28M280 80v28M110 62v30M20 88H110M20 104H280" stroke-width="0.5"/></g>
<g font-size="11" text-anchor="middle"><text x="110" y="10">{{ F }}</text>
<text x="65" y="85">{{ a }}</text><text x="190" y="101">{{ L }}</text></g>
"""
BEAM_TIKZ = r"""
\draw (20,50) rectangle (280,58);
\draw (20,58)--+(-9,16)--+(9,16)--cycle (280,58)--+(-9,16)--+(9,16)--cycle;
\draw[->] (110,14) node[above] {$<F>$} -- (110,50);
\draw[thin] (20,80)--+(0,28) (280,80)--+(0,28) (110,62)--+(0,30)
  (20,88) -- node[above] {$<a>$} (110,88) (20,104) -- node[above] {$<L>$} (280,104);
"""
BELT_SVG = """
<g fill="none" stroke="black"><circle cx="60" cy="55" r="25"/><circle cx="230" cy="55" r="45"/>
<path d="M57 30L225 10M57 80L225 100"/><path d="M60 55v55M230 55v55M60 106H230" stroke-width="0.5"/>
</g><g font-size="11" text-anchor="middle"><text x="60" y="50">{{ d }}</text>
<text x="230" y="50">{{ D }}</text><text x="130" y="103">{{ C }}</text></g>
"""
BELT_TIKZ = r"""
\draw (60,55) circle (25) node[above] {$<d>$} (230,55) circle (45) node[above] {$<D>$};
\draw (57,30)--(225,10) (57,80)--(225,100);
\draw[thin] (60,55)--+(0,55) (230,55)--+(0,55) (60,106) -- node[above] {$<C>$} (230,106);
"""

# fmt: off
QUESTIONS = [
    Question(
        "A solid shaft <L> long carries a torque of <T> and a bending moment of <M>. The shear "
        "stress may not exceed <tau>, and the shear modulus is <G>.",
        {"T": Given(400, 3000, 20, "N*m"), "M": Given(200, 1800, 20, "N*m"),
         "tau": Given(40, 70, 2, "MPa"), "L": Given(0.5, 3, 0.25, "m"),
         "G": Given(78, 84, 1, "GPa")},
        [Step("Te", "equivalent torque", "sqrt(M**2 + T**2)", "N*m", r"\sqrt{(<M>)^2+(<T>)^2}"),
         Step("Z", "polar modulus", "Te / tau", "mm**3", r"\frac{<Te>}{<tau>}"),
         Step("d", "least diameter", "cbrt(16 * Z / pi)", "mm", r"\sqrt[3]{\frac{16\,<Z>}{\pi}}"),
         Step("J", "polar second moment", "pi * d**4 / 32", "mm**4", r"\frac{\pi(<d>)^4}{32}"),
         Step("theta", "angle of twist", "T * L / (G * J)", "deg", r"\frac{<T>\,<L>}{<G>\,<J>}")],
    ),
    Question(
        "The beam shown spans <L> and carries <F> at <a> from its left support. Its section is "
        "<b> wide and <h> deep.",
        {"F": Given(2, 40, 0.5, "kN"), "L": Given(2, 6, 0.25, "m"), "a": Given(0.5, 1.5, 0.1, "m"),
         "b": Given(40, 80, 5, "mm"), "h": Given(90, 200, 10, "mm")},
        [Step("R", "left reaction", "F * (L - a) / L", "kN", r"\frac{<F>(<L>-<a>)}{<L>}"),
         Step("Z", "section modulus", "b * h**2 / 6", "mm**3", r"\frac{<b>(<h>)^2}{6}"),
         Step("M", "greatest bending moment", "R * a", "kN*m", r"<R>\times <a>"),
         Step("sigma", "greatest bending stress", "M / Z", "MPa", r"\frac{<M>}{<Z>}"),
         Step("tau", "greatest shear stress", "3 * R / (2 * b * h)", "MPa",
              r"\frac{3\,<R>}{2\,<b>\,<h>}")],
        BEAM_SVG, BEAM_TIKZ,
    ),
    Question(
        "A bolt of core diameter <d> carries <P> in tension and <Q> in shear. The yield strength "
        "of its steel is <S>.",
        {"P": Given(5, 30, 0.5, "kN"), "Q": Given(2, 15, 0.5, "kN"), "d": Given(12, 24, 1, "mm"),
         "S": Given(300, 640, 20, "MPa")},
        [Step("A", "core area", "pi * d**2 / 4", "mm**2", r"\frac{\pi(<d>)^2}{4}"),
         Step("sigma", "tensile stress", "P / A", "MPa", r"\frac{<P>}{<A>}"),
         Step("tau", "direct shear stress", "Q / A", "MPa", r"\frac{<Q>}{<A>}"),
         Step("R", "greatest shear stress", "sqrt((sigma / 2)**2 + tau**2)", "MPa",
              r"\sqrt{\left(\frac{<sigma>}{2}\right)^2+(<tau>)^2}"),
         Step("n", "factor of safety", "S / (2 * R)", "", r"\frac{<S>}{2\,<R>}")],
    ),
    Question(
        "A helical spring has <n> active coils of mean diameter <D>, wound from <d> wire whose "
        "shear modulus is <G>. It carries <F>.",
        {"F": Given(200, 1200, 10, "N"), "D": Given(36, 72, 2, "mm"), "d": Given(5, 9, 0.5, "mm"),
         "n": Given(6, 16, 1, ""), "G": Given(78, 84, 1, "GPa")},
        [Step("C", "spring index", "D / d", "", r"\frac{<D>}{<d>}"),
         Step("K", "Wahl factor", "(4 * C - 1) / (4 * C - 4) + 0.615 / C", "",
              r"\frac{4\,<C>-1}{4\,<C>-4}+\frac{0.615}{<C>}"),
         Step("tau", "greatest shear stress", "8 * K * F * D / (pi * d**3)", "MPa",
              r"\frac{8\,<K>\,<F>\,<D>}{\pi(<d>)^3}"),
         Step("k", "stiffness", "G * d**4 / (8 * D**3 * n)", "N/mm",
              r"\frac{<G>(<d>)^4}{8(<D>)^3\,<n>}"),
         Step("y", "deflection", "F / k", "mm", r"\frac{<F>}{<k>}")],
    ),
    Question(
        "An open belt joins pulleys of <d> and <D> whose centres are <C> apart, as shown. The "
        "coefficient of friction is <mu> and the tight side carries <T>.",
        {"d": Given(150, 300, 10, "mm"), "D": Given(400, 900, 20, "mm"),
         "C": Given(1.5, 4, 0.1, "m"), "mu": Given(0.2, 0.4, 0.05, ""),
         "T": Given(800, 3000, 50, "N")},
        [Step("theta", "angle of wrap", "pi - (D - d) / C", "", r"\pi-\frac{<D>-<d>}{<C>}"),
         Step("r", "tension ratio", "exp(mu * theta)", "", r"e^{<mu>\times <theta>}"),
         Step("S", "slack-side tension", "T / r", "N", r"\frac{<T>}{<r>}"),
         Step("M", "torque on the small pulley", "(T - S) * d / 2", "N*m",
              r"\frac{(<T>-<S>)\,<d>}{2}"),
         Step("L", "length of the belt", "2 * C + pi * (D + d) / 2 + (D - d)**2 / (4 * C)", "m",
              r"2\,<C>+\frac{\pi(<D>+<d>)}{2}+\frac{(<D>-<d>)^2}{4\,<C>}")],
        BELT_SVG, BELT_TIKZ,
    ),
    Question(
        "The stress in a link varies between <p> and <q>. Its steel has an ultimate strength of "
        "<U>, a yield strength of <Y> and an endurance limit of <E>.",
        {"p": Given(10, 80, 2, "MPa"), "q": Given(120, 260, 5, "MPa"),
         "U": Given(600, 900, 10, "MPa"), "Y": Given(380, 560, 10, "MPa"),
         "E": Given(180, 300, 10, "MPa")},
        [Step("m", "mean stress", "(q + p) / 2", "MPa", r"\frac{<q>+<p>}{2}"),
         Step("a", "stress amplitude", "(q - p) / 2", "MPa", r"\frac{<q>-<p>}{2}"),
         Step("g", "Goodman factor of safety", "1 / (a / E + m / U)", "",
              r"\frac{1}{\frac{<a>}{<E>}+\frac{<m>}{<U>}}"),
         Step("s", "Soderberg factor of safety", "1 / (a / E + m / Y)", "",
              r"\frac{1}{\frac{<a>}{<E>}+\frac{<m>}{<Y>}}"),
         Step("n", "elliptic factor of safety", "1 / sqrt((a / E)**2 + (m / Y)**2)", "",
              r"\frac{1}{\sqrt{\left(\frac{<a>}{<E>}\right)^2+\left(\frac{<m>}{<Y>}\right)^2}}")],
    ),
]
# fmt: on
