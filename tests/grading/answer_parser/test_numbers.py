import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from examwright.formulas.numbers import format_number
from examwright.formulas.units import parse_unit
from examwright.grading.answer_parser import ParsedNumber, Refusal, read_number, unit_spellings

# The box's unit, the value meant, and ways to type it, split at " | ". All are model-labelled.
READ = [
    ("rpm", 1500, "1500 r p m | 25 cycles/s | 25 cycles per second"),
    ("N", 9.80665, "1 kg force | 1 kg wt | 1 kg-weight"),
    ("Mrev", 200, "200 | 200 million | 200 million revolutions | 2e8 rev"),
    ("deg", 30, "30o | π/6 rad"),
    ("mm", 50, "50Ø | 50 mm ⌀ | 50 mm //"),
    ("mm", 42.5, "42.5 | +42.5 | 042.50 |  42.5  | 42.5mm | 42.5\xa0mm | 42.5. | 42.5 mm. | 42,5"),
    ("mm", 42.5, "４２．５ | ४२.५ | ٤٢٫٥ | 42·5 | \u200e42.5\u200b | 42.5\n | 42 1/2 | 42½ | 85/2"),
    ("mm", 42.5, "0.0425 m | .0425m | 4.25 cm | 4,25 cms | 42.5 MM | 42.5 Mm | 0.0425 M"),
    ("mm", 42.5, "42.5 millimetres | 42.5 Millimeter | 42.5 milli meters | 0.0425 mtrs"),
    ("mm", 42.5, "42.5 m.m. | 42.5 in mm"),
    ("mm", 42.5, '42.5 (mm) | 42.5 [mm] | [42.5] | "42.5" | **42.5 mm** | (42.5 mm) | =42.5'),
    ("mm", 42.5, "d = 42.5 | d=42.5mm | d_min ≈ 42.5 | d₂ = 42.5 | d: 42.5 | 42.5 mm = d"),
    ("mm", 42.5, "≈ 42.5 | ~42.5 | about 42.5 | approx. 42.5 mm | 42.5 (approx) | 42.5 mm Ans."),
    ("mm", 42.5, "Ans: 42.5 | Ans:- 42.5 | Ans. 42.5 | The answer is 42.5 mm. | ∴ d = 42.5"),
    ("mm", 42.5, "Ø42.5 | ⌀ 42.5 mm | φ42.5 | dia 42.5 | 42.5 mm dia. | shaft diameter 42.5 mm"),
    ("mm", 42.5, "(a) 42.5 | 1a) d = 42.5 | d (m) = 0.0425 | d in cm = 4.25 | 42.5 mm (3 s.f.)"),
    ("mm", 42.5, "d = 85/2 = 42.5 | d = 2 x 21.25 = 42.5 mm | 0.0425 m = 42.5 mm | 42.5 (4.25 cm)"),
    ("mm", 42.5, r"$42.5\,\mathrm{mm}$ | 42.5 \text{ mm} | \frac{85}{2} | $4.25\times10^{1}$"),
    ("mm", 1200, "1.2e3 | 1.2E+03 | 1.2 e 3 | 1,2e3 | 1.2 x 10^3 | 1.2*10**3 | 1.2×10³ | 1.2·10^3"),
    ("mm", 1200, "1.2X10^(3) | 1.2 x (10^3) | 1,2.10^3 | 1.2 10^3 | 1.2x10<sup>3</sup> | 1 200"),
    ("mm", 1200, "1'200 | 1\u202f200 | 1,200.0 | 1.200,0 | 1 200,00 | 1.2 thousand | 1.2e3mm"),
    ("", 0.00045, "4.5e-4 | 4.5E−4 | 4.5×10⁻⁴ | 4.5x10-4 | 4.5*10^-4 | 0.000 45 | 450 ppm"),
    ("", 0.00045, "0.045% | 450 microstrain | 450 με | 0.45 mm/m | 0,00045"),
    ("", 1e6, "10^6 | 10⁶ | 1,000,000 | 10,00,000 | 1.000.000 | 1 million | 10 lakhs | 1000k"),
    ("", 1e6, "1e6 cycles | 1 million cycles | 1e6 revolutions"),
    ("", 3, "3 teeth | 3 bolts | 3 nos. | 3 turns | 3 active coils | three | 3:1 | 3 : 1 | 3x"),
    ("", 0.75, "3/4 | 3 / 4 | ¾ | ³⁄₄ | 75% | 75 per cent | 1.5/2"),
    ("", 0, "0 | -0.0 | 0e0 | zero | 0,0"),
    ("mm", 1.234, "1.234 | 1234 um | 1234 µm | 1234 microns | 1234 μ | 1234 micrometres"),
    ("mm", 38.1, "1 1/2 inches | 1-1/2 in | 1½\" | 1.5 in. | 1.5″ | 1.5'' | 0.125 ft | 1500 thou"),
    ("in", 66, "5'6\" | 5 ft 6 in | 5 feet, 6 inches | 5.5'"),
    ("mm", 20, "M20 | 2 cm"),
    ("MPa", -12.5, "-12.5 | −12.5 | –12.5 | - 12.5 | '-12.5 | (-)12.5 | minus 12.5 | σ = -12.5"),
    ("MPa", -12.5, "Ans: -12.5 | (-12.5) | -12,5 MPa | －１２．５"),
    ("MPa", 120, "120 Mpa | 120 mpa | 120 MPA | 0.12 GPa | 0.12 gpa | 120000 KPa | 1200 bar"),
    ("MPa", 120, "120 N/mm2 | 120 N/mm² | 120 n/mm^2 | 120 N/sq.mm"),
    ("MPa", 120, "120 Nmm-2 | 120 N mm⁻² | 120 MN/m2 | 1.2e8 N/m**2 | 120 N per sq mm"),
    ("MPa", 120, "120 newtons per square millimetre | 120 mega pascals | 120 MPa (tensile)"),
    ("kPa", 250, "0.25 mpa | 250 kN/m2 | 2.5 bars | 2500 hPa"),
    ("Pa", 0.5, "500 mPa"),
    ("MPa", 6.894757293168, "1 ksi | 1000 psi | 1000 lb/in2 | 1000 lbf/sq in | 1000 p.s.i."),
    ("kPa", 101.325, "1 atm | 760 torr"),
    ("N*m", 450, "450 Nm | 450 nm | 450 NM | 450 N-m | 450 N.m | 450 N m | 450 N·m | 450 N*m"),
    ("N*m", 450, "450000 Nmm | 4.5X10^5 N-mm | 0.45 kNm | 0.45 KN-M | 0.45 knm | 450 kN mm"),
    ("N*m", 450, "450 newton metres | 450 Newton-meter | T2 = 450 Nm | 45000 Ncm"),
    ("kN*m", 0.45, "450 nm | 450 Nm"),
    ("N*m", 1.3558179483314, "1 lb-ft | 1 ft-lbs | 1 ft lbf | 12 in-lb | 1 foot-pound"),
    (
        "kN",
        25,
        "25 KN | 25 k N | 25.kN | 25 kn | 25 Kn | 25000 N | 25000 n | 0.025 MN | 25 kilonewtons",
    ),
    ("kN", 4.903325, "500 kgf | 500 Kgf | 500 kg-f | 0.5 tf | 500 kg wt"),
    ("kW", 2000, "2 MW | 2 Mw | 2e6 W | 2e6 J/s | 2000 kw | 2 megawatts | 2000 kJ/sec"),
    ("W", 0.002, "2 mW | 2 milliwatt"),
    ("kW", 0.74569987158227, "1 hp | 1 H.P. | 1 horse power"),
    ("mm**2", 314, "314 mm2 | 314 mm² | 314 mm^2 | 314 sq.mm | 314 sq mm | 314 sqmm | 3.14 cm2"),
    ("mm**2", 314, "314 mm sq | 314 mm squared | 314 square millimetres | 314e-6 m2"),
    ("mm**2", 123456, "1,23,456"),
    ("mm**4", 2e6, "2e6 mm4 | 200 cm⁴ | 2x10^-6 m^4"),
    ("L", 2, "2 l | 2 litres | 2000 cc | 2000 ml | 0.002 m3 | 2 dm³ | 0.002 cu.m | 2 ltrs"),
    ("rpm", 1440, "1440 r.p.m. | 1440 RPM | 1440 rev/min | 24 rev/s | 24 rps | 24 Hz | 1440 r/min"),
    ("rpm", 1440, "1440 /min | 1440 1/min | 1440 min-1 | 1440 revolutions per minute | 1 440"),
    ("rad/s", 50 * math.pi, "1500 rpm | 50π | 50 pi rad/sec | 50*pi s^-1 | 9000 deg/s"),
    ("Hz", 25, "1500 rpm | 25 hz | 25 s-1 | 25 cycles/s | 25 cps | 0.025 kHz"),
    ("deg", 30, "30° | 30º | 30 degrees | 30 deg. | π/6 rad | 1800' | $30^\\circ$"),
    ("deg", 30.25, "30°15' | 30° 15′ 0″"),
    ("rad", math.sqrt(3) / 2, "√3/2 | sqrt(3)/2"),
    ("deg/m", 2, "2 °/m | 0.002 deg/mm | 2 degrees per metre"),
    ("N*m/rad", 2000, "2 kNm/rad | 2 kN·m"),
    ("degC", 85, "85 °C | 85°c | 85 C | 85 ℃ | 85 ºC | 85 oC | 85 deg C | 85 degC | 85° | 85 deg"),
    ("degC", 85, "85 degrees Celsius | 85 centigrade | 358.15 K | 358.15 k | 185 °F | 185 F"),
    ("degC", -40, "–40 | -40 °F"),
    ("degF", 185, "85 °C | 358.15 K"),
    ("s", 90, "1.5 (min) | 1.5 min max"),
    ("mm", 50, "50 mm (min) | 5 cm = 50 mm = d | (5 cm) | (1/20) m"),
    ("K", 300, "26.85 °C | 300 °K | 300 kelvin | 300k | 540 °R"),
    ("delta_degC", 20, "20 °C | 20 K | 36 °F | 20 C | 20°"),
    ("W/(m*K)", 45, "45 W/mK | 45 W/m.K | 45 W/m-K | 45 W/m°C | 45 W/(m K) | 45 W m-1 K-1"),
    ("W/(m*K)", 45, "45 w/mk | 45 W/m/K | 45 W/m °C | 45 W/m deg C"),
    ("W/(m**2*K)", 30, "30 W/m2K | 30 W/m²·°C | 0.03 kW/m^2-K | 30 W/m2C"),
    ("J/(kg*K)", 4184, "4.184 kJ/kgK | 4.184 KJ/Kg.K | 4.184 J/g°C | 1 kcal/kg-C | 1 cal/(g·K)"),
    ("m/s", 10, "36 km/h | 36 kmph | 36 km/hr | 10 ms-1 | 10 m s⁻¹ | 10 m/sec | 600 m/min"),
    ("m/s**2", 9.8, "9.8 m/s2 | 9.8 m/s/s | 9.8 ms^-2 | 9.8 metres per second squared"),
    ("kg/m**3", 7850, "7.85 g/cc | 7.85 gm/cm3 | 7850 Kg/m³ | 7.85 t/m3 | 7850 kg/cu.m"),
    ("kg*m**2", 12, "12 kgm2 | 12 kg-m^2 | 12 Kg.m²"),
    ("kg", 50, "50 kgs | 50 KG | 50 kilos | 50000 g | 0.05 tonnes"),
    ("Pa*s", 0.03, "30 cP | 30 mPa.s | 30 mPas | 0.03 Pas | 0.03 Ns/m2 | 0.03 kg/m-s | 0.3 poise"),
    ("Pa*s", 0.03, "0.03 kg/ms | 30 centipoise | 0.03 N-s/m²"),
    ("MPa*m**0.5", 50, "50 MPa√m | 50 MPa m^0.5 | 50 MPa·m^(1/2) | 50 MPa sqrt(m)"),
    ("minute", 90, "1.5 h | 1.5 hrs | 1 h 30 min | 5400 secs | 90 mins"),
    ("ms", 5, "5 mS | 5 MS | 0.005 s | 5 msec | 5000 us"),
    ("percent", 85, "85 | 85% | 85 % | 85 percent | 85％"),
    ("ohm", 4700, "4.7 kΩ | 4.7k | 4k7 | 4.7 K | 4.7 kohms | 4.7 k ohm | 4700 Ohms | 4700 V/A"),
    ("kohm", 4.7, "4.7k | 4700 \u2126 | 0.0047 MΩ | 4.7 kilo-ohms | 0.0047 Mohm"),
    ("mA", 20, "0.02 A | 20 MA | 20 ma | 20 milliamps | 0.02 amps | 20000 uA"),
    ("uF", 4.7, "4.7 µF | 4.7 uf | 4700 nF | 4.7e-6 F | 4.7 microfarads"),
    ("V", 230, "0.23 kV | 0.23 KV | 230 v | 230 volts | 230000 mV"),
    ("C", 0.005, "5 mC | 0.005 C | 0.005 A s"),
    ("kWh", 2, "7.2 MJ | 2 kwh | 2 kW-hr | 2000 Wh"),
    ("kVA", 5, "5000 VA | 5 kva"),
    ("T", 0.5, "500 mT | 0.5 Wb/m2 | 5000 gauss"),
    (
        "mol/L",
        0.1,
        "0.1 M | 100 mM | 0.1 mol/dm3 | 0.1 mol dm-3 | 100 mmol/l | 0.1 moles per litre",
    ),
    ("kJ/mol", -57, "-57000 J/mol | −57 kJ mol⁻¹ | -57 KJ/mole"),
    ("nm", 550, "550 nm | 5500 Å | 0.55 µm | 550 NM"),
    ("eV", 5, "5 eV | 5ev | 0.005 keV"),
    ("dB", 3, "3 dB | 3 db | 3 decibels"),
    ("MB", 2, "2000 kB | 16 Mbit | 2 mb"),
    ("USD", 1250.5, "$1,250.50 | USD 1250.5 | 1250.50 dollars"),
    ("INR", 500, "Rs. 500 | ₹500 | Rs 500/-"),
    ("furlong", 3, "3 furlongs | 3 fur"),
]
REFUSED = [
    ("mm", "blank", " |    | \xa0 | \u200b | - | — | '-"),
    ("mm", "ambiguous", "1,234 | 12,345 mm | 1,234e3 | 30 or 35 | 12.5, 13.5 | 12.5,13.5 | 30 35"),
    ("mm", "ambiguous", "30-35 | 30 to 35 | 30; 35 | 30\n35 | 1,2,3 | 30 mm or 35 mm | 12. 5"),
    ("mm", "ambiguous", "d = 30 or d = 35 | a = 30, b = 35 | a=30 b=35 | 48.3 ≈ 50 | 48.3 (50)"),
    ("mm", "ambiguous", "50 ± 2 | ±50 | 50 +/- 2 | >50 | d ≥ 48 | less than 50 mm | not 50 mm"),
    ("mm", "ambiguous", "(50) | Ans - 50 | Ans:-50 | 50k | 5.10^3 | 48.3 mm say 50 mm | 30 mm 35"),
    ("MPa", "ambiguous", "120 compressive | 120 MPa (compression) | 120 MPa (C) | 120 mPa"),
    ("N*m", "ambiguous", "450 Nm clockwise | 450 CCW"),
    ("kN", "ambiguous", "50k | 50K"),
    ("N*m", "ambiguous", "T_kNm = 5.57 | torque kNm = 5.57 | 75.5/80"),
    ("", "ambiguous", "2.5/2.6"),
    ("mm", "ambiguous", "5 cm 6 mm | 5 ft 6 kg"),
    ("minute", "unreadable", "5 m"),
    ("W", "ambiguous", "2 mw"),
    ("mW", "ambiguous", "2 MW"),
    ("L", "ambiguous", "2 gallons"),
    ("kg", "ambiguous", "2 tons"),
    ("rpm", "ambiguous", "24 1/s"),
    ("K", "ambiguous", "30°"),
    ("deg", "ambiguous", "π/6 | 2pi/3"),
    ("rad/s", "unreadable", "157 r/s"),
    ("", "ambiguous", "1:3 | 2.5M | 120 million revolutions"),
    ("mm", "unreadable", "nan | inf | -Infinity | 1e999 | 1e-999 | 10^400 | 1/0 | ∞ | ? | n/a"),
    ("mm", "unreadable", "=A1 | =SUM(A1:A3) | =2*B$3 | #DIV/0! | #NAME? | Err:502 | A1 | TRUE"),
    ("", "unreadable", "04-Mar | Mar-04 | 4 March | 12. Mai | 3/4/2026 | 2026-03-04 | 03:01:00"),
    ("mm", "unreadable", "see my working | see page 3 | 12..5 | 1.2.3 | --5 | 5- | 1e | 0x1F"),
    ("mm", "unreadable", "2*3 | 12+5 | 9**9**9 | 5 bananas | 1O0 | sin 30 | 5 mm/ | 5 (mm"),
    ("mm", "unreadable", "50 am | 50 a"),
    ("", "unreadable", "20T | 5 hundreds | 3 dozen | 2 thirds | 5 squared"),
    ("kN", "wrong-dimension", "50 kg | 50 kg m | 50 Nm | 50 kN/m | 50 MPa | 50% | 50 m | 50 KG"),
    ("mm**2", "wrong-dimension", "314 mm | 314 mm3"),
    ("mm", "wrong-dimension", "450 Nm | 50 mm2 | 30° | 5 min | 50 N"),
    ("MPa", "wrong-dimension", "120 N/mm | 120 kg/cm2 | 120 N"),
    ("deg", "wrong-dimension", "30% | 30 °C | 30 rpm"),
    ("percent", "wrong-dimension", "30° | 3 dB"),
    ("", "wrong-dimension", "2.5 mm | 30° | 3 MPa | 3 metres"),
    ("dB", "wrong-dimension", "50%"),
    ("USD", "wrong-dimension", "€50"),
]


def read(text, unit, decimal_mark=None):
    taken = read_number(text, parse_unit(unit), decimal_mark)
    return taken.value if isinstance(taken, ParsedNumber) else taken.kind


@pytest.mark.parametrize(("unit", "value", "texts"), READ)
def test_every_way_of_typing_a_value_reads_as_that_value(unit, value, texts):
    found = {text: read(text, unit) for text in texts.split(" | ")}
    assert {text: got for text, got in found.items() if got != pytest.approx(value, 1e-9)} == {}


@pytest.mark.parametrize(("unit", "kind", "texts"), REFUSED)
def test_what_has_no_one_value_is_refused_for_the_right_reason(unit, kind, texts):
    found = {text: read(text, unit) for text in texts.split(" | ")}
    assert {text: got for text, got in found.items() if got != kind} == {}


@pytest.mark.parametrize(
    ("text", "undeclared", "point", "comma"),
    [
        ("1,234", "ambiguous", 1234, 1.234),
        ("1.234", 1.234, 1.234, "ambiguous"),
        ("0,125", 0.125, 0.125, 0.125),
        ("0.125", 0.125, 0.125, 0.125),
        ("1234,567", 1234.567, 1234.567, 1234.567),
        ("12.5", 12.5, 12.5, 12.5),
        ("1.234,5", 1234.5, 1234.5, 1234.5),
    ],
)
def test_a_declared_decimal_mark_settles_only_what_was_in_doubt(text, undeclared, point, comma):
    assert [read(text, "mm", mark) for mark in (None, ".", ",")] == [undeclared, point, comma]


def test_a_conversion_is_shown():
    torque = parse_unit("N*m")
    assert read_number("1,2 kNm", torque).shown == "1.2 kN·m = 1200 N·m"
    assert read_number("450 nm", torque).shown == "450 N·m"


def test_a_wrong_dimension_names_both_units():
    assert read_number("50 kgs", parse_unit("kN")).reason == (
        "The answer should be in kN, and kg is another kind of quantity."
    )


def test_a_conversion_adds_no_float_noise():
    assert [read("0.07 m", "mm"), read("32 F", "degC"), read("1.1x10^3", "")] == [70, 0, 1100]


def test_pint_knows_the_whole_vocabulary():
    words = (*unit_spellings.symbols().values(), *unit_spellings.names().values())
    assert all(parse_unit(term.spelling).scale > 0 for terms in words for term in terms)


UNITS = sorted({unit for unit, _, _ in READ})


@given(st.floats(-1e15, 1e15).filter(lambda x: abs(x) > 1e-30), st.sampled_from(UNITS))
def test_whatever_a_scheme_prints_reads_back(value, unit):
    printed = format_number(value) + parse_unit(unit).suffix
    assert read(printed, unit) == pytest.approx(value, 1e-11)


PIECES = [*"0123456789 .,-+/*^()[]eEx=:'\"%°√π²⁻½\\{}$\n", "10^", "mm", "kN", "sq", "per", "Ans"]


@settings(max_examples=600)
@given(
    st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=14).map("".join),
    st.sampled_from(UNITS),
    st.sampled_from([None, ".", ","]),
)
def test_any_text_gives_a_finite_number_or_a_reason(text, unit, decimal_mark):
    taken = read_number(text, parse_unit(unit), decimal_mark)
    assert taken.reason if isinstance(taken, Refusal) else math.isfinite(taken.value)


@pytest.mark.parametrize("piece", ["9", "m", "(", "1,", "mN ", "ans ", "a="])
def test_a_huge_answer_is_refused(piece):
    assert read("1" + piece * 100_000, "mm") == "unreadable"
