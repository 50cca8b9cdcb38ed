"""What a heading that is in no list means, by its words: "Lg unit.", "Qty/Assy", "Length - raw"."""

import re
from collections.abc import Callable

from fptsched.reading.cells.headings import Heading, plain, words_of
from fptsched.reading.layout.naming import CLEAR, LAST_RESORT, LOOSE, OWN_NAME, Match

_FIRST, _LAST = -1, 1_000  # places before and after those of a field's listed headings


def _any_of(pattern: str) -> Callable[[Heading], bool]:
    compiled = re.compile(pattern.replace(" ", "|"))
    return lambda title: any(map(compiled.fullmatch, title.words))


is_length = _any_of(r"\w*lengths? len lgth lngth lg lgr long \w*lae?ngen? longueurs? longitud(?:es)? largos?")
_is_measure = _any_of(r"l cut \w*mass cote medida")
_is_total = _any_of(r"tot tota(?:l|ls|le|les|ux) sum summe ges gesamt\w* ext extended cumul\w* running linear")
is_raw = _any_of(r"raw rough gross blank roh\w* brut\w* cut cutting saw sawn \w*schnitt\w* sage\w* debit coupe corte")
is_finished = _any_of(r"finish finished final net nett\w* nominal fertig\w* fini finie nette neta neto acabad[oa]")
_is_left = _any_of(r"remaining left rest\w* current actual usable available avail free frei verfugbar dispo\w*")
_is_of_stock = _any_of(r"stock lager\w* stangen?\w* stab\w* barres? commerciale? comercial standard std purchase mill")
_is_of_another = _any_of(
    r"edge weld angle list type per pro min max price cost lap hook leg side tolerance kante chant"
)
_is_allowance = _any_of(
    r"allowances? overlength oversize \w*zugabe aufmass ubermass surlongueur surcote demasia creces"
)
_is_count = _any_of(
    r"qty qtys qnty quan quant quantity qt qte qtes quantites? cant cantidad ctd ctdad \w*anzahl anz \w*menge "
    r"stu?e?ck(?:zahl)? stk stck st pcs pces pzas uds count off reqd"
)
_is_number = _any_of(r"no nos n nr nro num number numero nb nbr nbre nombre")
_is_counted = _any_of(r"req required needed of pieces parts bars cuts lengths barres barras piezas veces iguales")
_is_assembly = _any_of(
    r"assy assys asm assembly assemblies main members? mbrs? memb elem elements? elementos? sets? frames? "
    r"ship kits? elev elevations? baugruppen? bauteile? satze? ensembles? ens conjuntos?"
)
is_open = _any_of(r"open remaining outstanding balance offene? rest\w* pendientes?")
_is_done = _any_of(r"done completed? produced made sawn fertig geschnitten erledigt coupees? cortadas?")
_is_other_count = _any_of(r"stock hand available holes? bolts? bends? weight min max reorder ordered reserved")
_PACKED_IN = frozenset("bar length stick pack box bundle metre meter m ft stange barre barra".split())
_is_not_at_hand = _any_of(r"min max mindest\w* melde\w* reorder ordered reserved")
_AT_HAND = re.compile(r"(?:on hand|in stock|en stock|auf lager|bestand|available|disponibles?)$")
_SIDES = {
    "width": _any_of(r"width \w*breite largeur larg ancho anchura"),
    "thickness": _any_of(r"thickness \w*dicke \w*starke epaisseur ep espesor grosor grueso"),
    "height": _any_of(r"height \w*hohe hauteur alto altura"),
}


def _says_length(title: Heading) -> bool:
    is_said = is_length(title) or (_is_measure(title) and (title.words[0] != "cut" or len(title.words) == 1))
    return is_said and not _is_of_another(title)


def _says_count(title: Heading) -> bool:
    """As "No. of bars" does, and "Bar no." does not."""
    first = title._replace(words=title.words[:1])
    is_plural = re.fullmatch(r"\w+[^s]s", title.words[0]) and not is_length(title)
    is_needed = bool(is_plural) and title.words[-1] in ("required", "needed", "req")
    is_french = title.words[0] in ("nb", "nbr", "nbre", "nombre")  # which is never the number of a row
    is_number_of = _is_number(first) and (_is_counted(title) or _is_assembly(title) or _is_total(title))
    return is_needed or is_french or is_number_of or _is_count(title)


def for_each(title: Heading) -> tuple[str, ...]:
    """What a quantity is for: the assembly in "Qty per assembly" and "Qty/assy"."""
    return tuple(words_of(" ".join(re.split(r"/|\b(?:per|pro|je|par|por|in each)\b", plain(title.text))[1:])))


def _count_of_pieces(title: Heading) -> list[Match]:
    if _is_done(title) or (title.words[-1] == "cut" and "to" not in title.words):
        return [Match("done", LAST_RESORT)]
    if _is_other_count(title) or not _PACKED_IN.isdisjoint(for_each(title)):
        return []
    if _is_total(title):
        return [Match("total", LOOSE)]
    if is_open(title) or for_each(title):
        return [Match("count", OWN_NAME if is_open(title) else CLEAR)]
    return [Match("sets", LOOSE) if _is_assembly(title) else Match("count", LAST_RESORT)]


def _length_of_pieces(title: Heading) -> list[Match]:
    """A cutting length beats a plain one, and that a finished one."""
    if _is_total(title):
        return [Match("extent", LOOSE)]
    if _is_of_stock(title):
        return [Match("stock", LOOSE)] * is_length(title)
    if is_raw(title) and (is_length(title) or title.words[-1].endswith("mass")):
        return [Match("length", CLEAR, _FIRST)]
    if is_finished(title):
        return [Match("length", LOOSE, _LAST)]
    return [Match("length", LOOSE, _FIRST) if is_length(title) else Match("length", LAST_RESORT)]


def may_number_rows(title: Heading) -> bool:
    return title.text == "#" or (title.key in ("no", "n", "number") and not title.measure)


def of_pieces(title: Heading) -> list[Match]:
    if may_number_rows(title):  # so any other heading of quantities comes first
        return [Match("count", LAST_RESORT + 1)]
    if not title.words:
        return []
    if title.words[0] in ("per", "pro", "je", "par", "por") and _is_assembly(title):
        return [Match("count", LOOSE)]
    if _is_allowance(title):
        return [Match("allowance", LOOSE)]
    if _says_count(title) and not title.measure:
        return _count_of_pieces(title)
    if sides := [name for name, is_side in _SIDES.items() if is_side(title)]:
        return [Match(sides[0], CLEAR, _FIRST)] * (is_raw(title) and not _is_of_another(title))
    is_short = len(title.words) == 1 and title.measure == "length"  # as "Total (m)" is
    if _says_length(title) or (is_short and (_is_total(title) or is_raw(title))):
        return _length_of_pieces(title)
    return []


def _says_count_of_stock(title: Heading) -> bool:
    is_at_hand = _AT_HAND.search(" ".join(title.words)) and not (title.measure or is_length(title))
    return bool(is_at_hand or _says_count(title)) and not _is_not_at_hand(title)


def of_stock(title: Heading) -> list[Match]:
    """What is left of a length or a quantity beats what there was."""
    if _is_total(title):
        return []
    if re.fullmatch(r"(?:[$€£]|eur|usd|gbp|chf) ?(?:/ ?\w+)?", plain(title.text)):
        return [Match("price", LOOSE)]
    if not title.words:
        return []
    if _says_count_of_stock(title):
        return [Match("count", CLEAR if _is_left(title) else LAST_RESORT, _FIRST)]
    if _says_length(title):
        return [Match("length", CLEAR if _is_left(title) else LOOSE if is_length(title) else LAST_RESORT, _FIRST)]
    return []
