"""The headings that people use, in English, German, French and Spanish."""

from typing import NamedTuple


class Words(NamedTuple):
    """Lists with commas. `clear` ones beat `loose` ones, which also need cells that suit the field."""

    english: str
    foreign: str = ""
    loose: str = ""
    measures: tuple[str, ...] = ()  # the kinds of unit that the field can have


_TIMED = ("time",)
JOB_WORDS = {
    "name": Words(
        "name, job, job name, task, task name, test, test name, job id, id, task id, order, order id, order no, "
        "order number, item, label, j, work order, wo, activity, operation, job no, job number, order name",
        "auftrag, auftragsnummer, auftragsnr, auftrag nr, aufgabe, vorgang, vorgangsname, bezeichnung, nom, tache, "
        "nom de la tache, commande, ordre, pedido, tarea, nombre de tarea, orden, trabajo",
        "nombre",
    ),
    "time": Words(
        "time, duration, processing time, proc time, process time, p, pj, runtime, run time, elapsed, job time, "
        "execution time, seconds, secs, minutes, mins, hours, days, milliseconds",
        "hrs, weeks, dauer, zeit, bearbeitungszeit, bearbeitungsdauer, laufzeit, fertigungszeit, arbeitszeit, "
        "maschinenzeit, vorgabezeit, std, stunden, minuten, sekunden, tage, duree, temps, heures, jours, secondes, "
        "duracion, tiempo, horas, minutos, segundos, dias",
        "length, size, cut length, cut, lange, laenge, longueur, longitud, largo, grosse, taille, tamano, effort, "
        "estimate, est, estimated, work, workload, aufwand",
        _TIMED,
    ),
    "count": Words(
        "count, quantity, qty, copies, multiplicity",
        "anzahl, menge, stuck, stuckzahl, quantite, qte, cantidad",
        "nombre, pieces, pcs, demand",
    ),
    "group": Words("group, job group", "gruppe, groupe, grupo"),
    "weight": Words(
        "weight, w, wj",
        "gewichtung, ponderation, ponderacion",
        "priority, importance, prio, prioritat, prioritaet, priorite, prioridad",
        ("money", "percent"),
    ),
    "release": Words(
        "release, r, rj, arrival, release time, release date, arrival time, arrival date, earliest start, ready, "
        "ready time",
        "ready date, available from, not before, earliest start date, freigabe, freigabedatum, fruhester start, "
        "verfugbar ab, disponible le, disponible a partir de, date de disponibilite, debut au plus tot, "
        "disponible desde, fecha de liberacion, llegada",
        "available",
        _TIMED,
    ),
    "due": Words(
        "due, d, dj, due date, due time, due by",
        "date due, due on, due at, due in, termin, liefertermin, lieferdatum, fallig, faellig, fallig am, falligkeit, "
        "falligkeitsdatum, echeance, date d echeance, date de livraison, fecha de entrega, fecha entrega, "
        "vencimiento, fecha de vencimiento",
        "delivery date, ship date, ship by, promised, promised date, promise date, need by, needed by, required by, "
        "target date, entrega, livraison, delai",
        _TIMED,
    ),
    "deadline": Words(
        "deadline, hard deadline, latest end, latest finish",
        "deadline date, frist, stichtag, spatestes ende, date limite, date butoir, fecha limite",
        "plazo",
        _TIMED,
    ),
    "penalty": Words(
        "penalty, e, ej, rejection cost, rejection penalty, reject cost, reject penalty, penalty cost",
        "strafe, strafkosten, ablehnungskosten, penalite, penalizacion",
        measures=("money",),
    ),
    "cost": Words("cost steps", loose="cost", measures=("money",)),
    "profit": Words(
        "profit, revenue, reward, gain",
        "gewinn, umsatz, erlos, erloes, deckungsbeitrag, benefice, recette, chiffre d affaires, beneficio, ganancia, "
        "ingreso, ingresos",
        "value, order value, margin, wert, auftragswert, valeur, valor",
        ("money",),
    ),
    "after": Words(
        "predecessors, predecessor, depends on, dependencies",
        "after, preds, deps, prerequisites, waits for, blocked by, vorganger, vorgaenger, predecesseurs, "
        "antecedents, predecesoras, predecesores, depende de",
    ),
    "apart": Words(
        "", "apart, apart from, conflicts, conflicts with, not with, incompatible with, konflikte, conflits"
    ),
    "family": Words(
        "",
        "family, job family, product family, setup family, setup group, setup class, familie, produktfamilie, "
        "rustgruppe, famille, familia",
    ),
    "setup": Words(
        "",
        "setup, setup time, setup duration, changeover, changeover time, rustzeit, ruestzeit, rusten, reglage, "
        "temps de reglage, preparacion, tiempo de preparacion",
        measures=_TIMED,
    ),
    "machine": Words(
        "",
        "machine, machines, eligible machines, allowed machines, runs on, work center, work centre, workstation, "
        "maschine, maschinen, arbeitsplatz, poste, maquina, maquinas",
    ),
    "pausable": Words("", "pausable, can pause, unterbrechbar"),
    "start": Words(
        "",
        "fixed start, fixed start date, fixed start time, must start on, must start at, pinned start, fester start, "
        "fixer start, muss anfangen am, debut fixe, debut impose, doit commencer le, inicio fijo, debe comenzar el",
        measures=_TIMED,
    ),
    "windows": Words(
        "",
        loose="windows, window, time windows, time window, zeitfenster, fenetres, fenetre, creneaux, creneau, "
        "ventanas, ventana",
        measures=_TIMED,
    ),
    "early_weight": Words(
        "",
        "early weight, earliness weight, early cost, earliness cost, early penalty, earliness penalty, "
        "verfruhungskosten",
        measures=("money", "rate"),
    ),
    "costs": Words("", loose="costs"),
    "now": Words(
        "",
        "now, current, host, current host, current machine, current node, current server, currently on, aktuell",
        "node, server, assigned to",
    ),
    "move_cost": Words("", "move cost, moving cost, migration cost, cost to move", measures=("money",)),
    "mode": Words("", "mode, mode no, mode number, modus, modo"),
}
MACHINE_WORDS = {
    "name": Words(
        "name, machine, machine name, kind, type, id",
        "stock, runner, worker, resource, work center, work centre, workstation, maschine, arbeitsplatz, bezeichnung, "
        "typ, nom, poste, maquina, tipo",
        "nombre, host, server, node, team, reviewer, person, employee, agent",
    ),
    "count": Words(
        "count, machines, quantity, qty",
        "number of machines, in stock, on hand, supply, anzahl, menge, bestand, quantite, cantidad",
        "number, nombre, units",
    ),
    "speed": Words(
        "speed, speed factor",
        "relative speed, geschwindigkeit, leistungsgrad, vitesse, velocidad",
        "rate",
        ("percent",),
    ),
    "ready": Words(
        "ready, ready time, start, start time, available from, release",
        "free from, free at, ready at, verfugbar ab, bereit ab, frei ab, disponible desde, disponible a partir de",
        "available",
        _TIMED,
    ),
    "deadline": Words(
        "",
        "deadline, length, stock length, capacity, lange, laenge, kapazitat, longueur, capacite, longitud, capacidad",
        "size, available, hours, minutes",
        ("time", "length", "other"),
    ),
    "price": Words("", "price, cost, unit price, unit cost, preis, kosten, prix, cout, precio, coste", "", ("money",)),
    "hours": Words(
        "", "", "hours, working, shift, shifts, arbeitszeit, arbeitszeiten, schicht, horaires, horario", _TIMED
    ),
    "off": Words(
        "", "off, off times, days off, downtime, holidays, unavailable, stillstand, arret, parada", "", _TIMED
    ),
    "family": Words(
        "",
        "set up for, current family, current setup, initial setup, gerustet fur",
        "family, familie, famille, familia",
    ),
}

# A heading such as "Estimated machining time" is a job's time if it has one of the first words and none of the last.
# With only the middle ones beside it, it is a clear name; with others, it is the last resort.
TIME_HEADS = frozenset("time duration runtime dauer zeit duree temps duracion tiempo".split())
TIME_QUALIFIERS = frozenset(
    "est estimated estimate expected planned plan required needed remaining standard std avg average mean median total "
    "machining machine processing process production operation op run running cycle work working labour labor job task "
    "test order execution build cutting print printing service unit piece of de d du la geplante geschatzte soll "
    "gesamt estimee estime prevue prevu usinage traitement fabrication estimada estimado prevista previsto proceso "
    "mecanizado".split()
)
NOT_DURATIONS = frozenset(
    "setup set changeover start end finish due release arrival ready available lead delivery wait waiting idle down "
    "late delay slack created updated stamp zone date deadline queue off shift opening closing penalty cost rate price "
    "debut fin inicio entrega livraison".split()
)
# A rate per unit of time under one of these is what lateness costs.
LATENESS = frozenset(
    "penalty weight late lateness delay tardiness fine strafe verzug verzugsstrafe vertragsstrafe konventionalstrafe "
    "penalite retard penalizacion retraso multa".split()
)
PIECE_COUNTS = frozenset("quantity qty pieces pcs demand menge stuck stuckzahl anzahl quantite qte cantidad".split())
LENGTH_WORDS = frozenset("length cut cutlength lange laenge longueur longitud largo".split())
ID_WORDS = frozenset(
    "id jobid taskid orderid uniqueid no nr number orderno ordernumber jobno jobnumber code key".split()
)
PRIORITIES = {
    word: weight
    for weight, words in (
        (5, "blocker critical highest kritisch critique critica critico"),
        (4, "urgent rush veryhigh dringend eilig sehrhoch urgente treshaute muyalta"),
        (3, "high hi h major hoch haute haut elevee alta alto"),
        (2, "medium med m normal standard mittel moyenne moyen normale media medio"),
        (1, "low lo l minor niedrig gering basse bas faible baja bajo"),
        (0.5, "verylow lowest trivial sehrniedrig tresbasse muybaja"),
    )
    for word in words.split()
}
SHEET_WORDS = {
    "machines": "machine maschine maquina resource ressource fleet runner worker stock",
    "setups": "setup changeover rust reglage preparacion",
}
