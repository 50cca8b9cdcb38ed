"""What a word of status says of a row."""

from enum import IntEnum
from typing import Any

from fptsched.reading.cells.headings import words_of
from fptsched.reading.cells.numerals import as_text


class State(IntEnum):
    """Of the several words in one cell, as in SAP's "CNF REL", the highest counts."""

    WAITING = 0
    BEGUN = 1  # partly made, but not on its machine now
    RUNNING = 2
    HELD = 3
    DONE = 4
    CANCELLED = 5


_WORDS = {
    State.WAITING: "o open new todo ready released rel crtd created planned firm firmed scheduled queued queue pending "
    "request waiting wait draft approved submitted unreleased proposed backlog next offen neu frei freigegeben "
    "eroffnet erof geplant bereit wartet wartend angelegt lance lancee planifie planifiee prevu pret attente faire "
    "ferme ouvert pendiente planificada planificado lib liberada liberado lanzada abierta abierto nueva espera "
    "programada esperando",
    State.BEGUN: "pcnf truck partial partially partly paused interrupted teilruckgemeldet teilfertig unterbrochen "
    "partiel partielle parcial parcialmente pausada",
    State.RUNNING: "s running started progress process inprogress inprocess wip active working lauft laeuft laufend "
    "arbeit bearbeitung begonnen gestartet angefangen cours encours demarre commence curso proceso progreso iniciada "
    "iniciado marcha ejecucion production",
    State.HELD: "hold onhold held blocked stopped suspended gesperrt angehalten gestoppt bloque bloquee suspendu "
    "bloqueada bloqueado detenida retenida suspendida",
    State.DONE: "c done complete completed finished closed ended shipped cnf teco clsd dlv fertig erledigt beendet "
    "abgeschlossen ruck ruckgemeldet fertiggemeldet tabg termine terminee fini finie fait solde soldee cloture "
    "cloturee clos terminada terminado finalizada finalizado completada completado cerrada cerrado hecho hecha "
    "noti notificada",
    State.CANCELLED: "cancelled canceled cancel void voided deleted dlt dlfl storniert abgebrochen geloscht lovm "
    "annule annulee cancelada cancelado anulada anulado",
}
_STATES = {word: state for state, words in _WORDS.items() for word in words.split()}
_NEGATIONS = frozenset("not no non nicht pas sin".split())
_PARTLY = frozenset("partial partially partly teilweise partiellement parcialmente".split())
_TO_COME = frozenset("to be awaiting waiting pending ready zu a por pendiente attente".split())


def state_of(cell: Any) -> State | None:
    """None for words that are not known."""
    words = words_of(as_text(cell))
    words = ["todo"] if words == ["to", "do"] else words
    if "lanc" in words:  # SAP in French, where alone "CONF" means that the work is done
        words = [{"lanc": "rel", "conf": "cnf", "cnfp": "pcnf"}.get(word, word) for word in words]
    found = [_STATES[word] for word in words if word in _STATES and (len(word) > 1 or len(words) == 1)]
    if not found:
        return None
    if _NEGATIONS.intersection(words):
        return State.WAITING if max(found) in (State.RUNNING, State.DONE, State.WAITING) else None
    if _PARTLY.intersection(words):
        return State.BEGUN
    if max(found) in (State.RUNNING, State.DONE) and words[0] in _TO_COME:  # "ready to process"
        return State.WAITING
    if max(found) is State.DONE and len(found) < len(words) and not as_text(cell).isupper():
        return None  # "Set-up complete" does not say that the step is
    return max(found)
