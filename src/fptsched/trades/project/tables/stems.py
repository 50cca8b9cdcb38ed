"""A heading that is in no list may still hold the stem of a known word, as "Normaldauer" and "Est. days left" do."""

import re
from functools import partial

from fptsched.reading.cells.headings import Heading, plain
from fptsched.reading.layout.naming import LAST_RESORT, Match

_LENGTH = r"dur(a|e|\b)|dauer|\b(days?|tage?|jours?|dias?|weeks|wochen|semaines|semanas|months|monate|mois|meses)\b"
_WORK = (
    r"effort|estim|\best\b|\bwork\b|hours|\bhrs\b|\btime\b|aufwand|schatz|stunden|\barbeit\b|zeit\b|charge|travail|"
    r"heures|temps|esfuerzo|trabajo|horas|tiempo"
)
_LEFT = r"remain|\brem\b|\bleft\b|to go|\brest|verbleib"
_SPENT = r"spent|actual|logged|done|complet|worked|\bist\b|geleistet|passe|reel|realis|consomme|\breal|trabajad"
_COMPUTED = (
    r"baseline|variance|slack|float|cost|\brate\b|\bratio|price|budget|overtime|optimist|pessimist|pesimist|crash|σ|points|"
    r"overdue|basisplan|abweich|puffer|kosten|marge|ecart|cout|holgura|costo|\bage\b|count\b"
)
_NO_LENGTH = r"\b(type|unit|lag|delay|late|until|start|end|per)\b"
_BINDING = (
    r"actual|late|earliest|constraint|must|\bnot?\b|fix|before|after|\bby\b|\bist\b|fruh|spat|fest|reel|plus|real|fij|"
    r"sprint"
)
# "Prerequisite for" has successors, and "Successor of" predecessors.
_OF_OTHERS = (
    r"(dependency|prerequisite|predecessor|vorganger|voraussetzung|prealable|requisito)\w* "
    r"(for|of|to|fur|von|pour|a|para)$"
)
_BLOCKING = r"^(blockiert|bloque|bloquant|bloquea|bloqueando) \(|^successor depend"
_AFTER_OTHERS = r"(successor|nachfolger|successeur|sucesora?) (of|to|von|de)$"
# Each is a field, what its heading must hold, and what it must not. The first that fits counts.
_STEMS = [
    (
        "predecessors",
        r"pred[ei]c|\bpre[cd] ?\d*\b|preced(ing|ed|en)|previous|vorganger|\bvorg\b|depend(s|enc|anc|e\b)|"
        r"abhangig|anterior|anterieur|anteced|prealable|prereq|requiere|voraussetz|despues de|\bapres\b|"
        rf"(start|come)s? after|antecesor|(blockiert von|bloquee? par|bloquead[ao] por)|{_AFTER_OTHERS}|"
        r"\bprevi[ao]s?\b|follows|builds on|\b(after|nach) (step|task|line|no|nr|pos)\b|"
        r"^(logic|liaisons|deps?|blockers?)$|"
        r"\bwait(s|ing)? (for|on|until)|\bwarte[nt] auf|^attend\b|en attente de|espera a\b|(start|begin) until",
        rf"type|typ\b|\blag\b|extern|status|date|{_OF_OTHERS}|{_BLOCKING}",
    ),
    (
        "successors",
        rf"success(or|eur)|sucesor|nachfolg|suivante|precede a\b|^precedes?$|{_OF_OTHERS}|{_BLOCKING}",
        rf"type|typ\b|\blag\b|{_AFTER_OTHERS}",
    ),
    ("wait", r"\bwait|\bcur(e|ing)\b|drying|incubat|aushart|warte|trocknung|sechage|attente|espera", ""),
    ("remaining", rf"(?=.*({_LEFT})).*({_LENGTH})", rf"{_WORK}|until|due"),
    ("remaining_work", rf"(?=.*({_LEFT})).*({_WORK})|\braf\b|\betc\b", ""),
    (
        "percent",
        r"(%|pct|percent).*(comp|done|fertig|achev)|(comp|done|fertig).*%|progress|fortschritt|avanc",
        "date|planned",
    ),
    ("units", r"alloca|zuweisung|kapazit|auslastung|affectation|dedicaci", _WORK),
    ("spent", rf"(?=.*({_SPENT})).*({_LENGTH}|{_WORK})", "%|date"),
    ("duration", rf"{_LENGTH}|how long", rf"{_LEFT}|{_SPENT}|{_NO_LENGTH}|effort|aufwand|charge|esfuerzo"),
    ("work", _WORK, rf"{_LEFT}|{_SPENT}|{_NO_LENGTH}|\b(item|order|package|zone|lead|id|no)\b"),
    ("wait", r"lead ?time|lieferzeit|vorlauf|delai|plazo de entrega", ""),
    ("must_start", r"\b(fixed|locked|pinned|fest|fij|impose)", r"finish|end\b|ende|\bfin\b"),
    ("due", r"(needed|required|wanted|due) by", ""),
    ("start", r"\b(start|begin|anfang|debut|inicio|comienzo)", _BINDING),
    ("finish", r"\b(finish|end\b|ende|fin\b|terminado|termino)", _BINDING),
    ("status", r"\b(status|statut|estado)\b", "date|categor|previous|approv|rag|health"),
    (
        "people",
        r"res+ource|recurso|assign|owner|responsa|responsib|zustandig|verantw|zugewiesen|affecte|attribue|asignad|"
        r"mitarbeiter|bearbeiter|member|collabora|\bwho|squad|"
        r"\bpersonn?(al|el|as|es|en)\b|^(resp|lead|gang|technician|engineer|foreman|worker|operator)s?$",
        r"type|group|\bid\b|date|\bby\b",
    ),
    (
        "name",
        r"task|activit|\bname|aufgabe|vorgang|tache|tarea|actividad",
        r"mode|type|\bid\b|status|parent|project|calendar|depend|list",
    ),
]
AWAY = (
    r"holiday|vacation|leave|away|\boff\b|absen|unavail|\bpto\b|urlaub|feiertag|abwesen|conge|ferie|vacacion|festivo|"
    r"ausen"
)
_FROM, _TO = r"\b(from|start|begin|von|ab|du|debut|desde|inicio)\b", r"\b(to|until|end|bis|ende|au|fin|hasta)\b"
_STEMS_OF_PEOPLE = [
    ("away_from", rf"(?=.*({AWAY})).*{_FROM}", ""),
    ("away_to", rf"(?=.*({AWAY})).*{_TO}", ""),
    ("away", AWAY, f"{_FROM}|{_TO}|balance|left|allow|anspruch"),
]
_STEMS_OF_LINKS = [("predecessor", *_STEMS[0][1:]), ("successor", *_STEMS[1][1:])]


def _matches(stems: list[tuple[str, str, str]], title: Heading) -> list[Match]:
    """All that fit, since the cells may not suit the first."""
    text = " ".join(plain(title.text).replace("_", " ").split())
    if re.search(_COMPUTED, text):
        return []
    return [
        Match(field, LAST_RESORT)
        for field, stem, unless in stems
        if re.search(stem, text) and not (unless and re.search(unless, text))
    ]


of_tasks = partial(_matches, _STEMS)
of_people = partial(_matches, _STEMS_OF_PEOPLE)
of_links = partial(_matches, _STEMS_OF_LINKS)
