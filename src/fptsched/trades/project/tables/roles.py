"""The tables of a project, and their headings in English, German, French and Spanish."""

from fptsched.reading.cells.headings import key_of
from fptsched.reading.cells.signs import Look
from fptsched.trades.declaring import Field, Role
from fptsched.trades.headings import keys_of
from fptsched.trades.project.tables import stems
from fptsched.trades.project.tables.guesses import fit_of_holidays, fit_of_links, fit_of_people, fit_of_tasks

_TIME = ("time", "rate")
_ID = (
    "id, no, nr, n, nº, num, number, nummer, numero, pos, task id, task no, task number, task code, activity id, "
    "activity code, activity no, issue key, issue id, key, unique id, uid, tid, ref, code, codigo, item id, item no, "
    "vorgangsnummer, vorgangs nr, vorgangs id, vorgangsschlüssel, schlüssel, einmalige nr, ap nr, clé, clé de ticket, "
    "identifiant, clave, clave de incidencia, identificador, row, row id, line, s no, sr no, sl no, lfd nr"
)
_TASK = (
    "task name, activity name, vorgangsname, nom de la tâche, nombre de tarea, nombre de la tarea, task title, task, "
    "activity, name, title, subject, vorgang, aufgabe, aufgabenname, arbeitspaket, tätigkeit, aktivität, thema, titel, "
    "tâche, activité, nom, titre, sujet, intitulé, tarea, actividad, nombre, título, asunto, work package"
)
_PERSON = (
    "resource name, resource, person, employee, team member, member, assignee, ressourcenname, ressource, mitarbeiter, "
    "nom de la ressource, personne, collaborateur, nombre del recurso, recurso, persona, empleado, resource id, rsrc id"
)
_UNITS = "units, allocation, assignment units, einheiten, zuordnungseinheiten, unités, unidades, dedicación"
_KIND = Field("link type, dependency type, relationship type, relation type, pred type, anordnungsbeziehung, aob")
_LAG = Field("lag, lag time, lag hr cnt, zeitabstand, abstand, décalage, desfase", measures=_TIME)
_AWAY = (
    "holidays, holiday, vacation, vacations, leave, days off, time off, off, away, absent, absence, absences, "
    "public holidays, bank holidays, non working days, "
    "unavailable, pto, urlaub, abwesend, abwesenheit, feiertage, congés, jours fériés, vacaciones, ausencias, festivos"
)
_HOURS = "working hours, work hours, hours, shift, arbeitszeit, arbeitszeiten, horaires, horario"


def _date(clear: str, loose: str = "") -> Field:
    return Field(clear, loose, holds="dates", rivals="first")


def _length(clear: str, loose: str = "", looks: tuple[Look, ...] = ()) -> Field:
    return Field(clear, loose, holds="numbers", measures=_TIME, rivals="first", looks=looks)


TASKS = Role(
    "tasks",
    {
        "id": Field(_ID, rivals="all"),
        "name": Field(
            _TASK,
            "summary, zusammenfassung, résumé, resumen, task description, activity description, item, step, job, "
            "deliverable, work item, bezeichnung, désignation, libellé, description, beschreibung, descripción, "
            "kurztext, leistung, partida, étape",
            holds="text",
            rivals="first",
        ),
        "duration": _length(
            "duration, original duration, planned duration, dauer, durée, duración, target drtn hr cnt",
            "working days, work days, workdays, arbeitstage, jours ouvrés, días hábiles, dur, od, days, weeks, "
            "months, time, length, at completion duration, "
            "expected time, most likely, likely, tage, wochen, zeit, jours, semaines, temps, délai, días, "
            "semanas, tiempo, plazo",
            looks=(Look.AMOUNTS,),
        ),
        "work": _length(
            "work, effort, original estimate, estimate, time estimate, estimated time, estimated hours, arbeit, "
            "aufwand, ursprüngliche schätzung, schätzung, geschätzter aufwand, travail, charge, estimation originale, "
            "estimation, temps estimé, trabajo, esfuerzo, estimación original, estimación, tiempo estimado",
            "hours, man hours, man days, person days, stunden, personentage, pt, heures, jours homme, horas",
        ),
        "quantity": Field("", "quantity, qty, menge, anzahl, quantité, cantidad", holds="numbers", rivals="first"),
        "unit": Field("duration unit, time unit, zeiteinheit", rivals="first", looks=(Look.UNITS,)),
        "predecessors": Field(
            "predecessors, predecessor, predecessor details, immediate predecessors, pred, preds, depends on, "
            "dependency, dependencies, dependent on, blocked by, is blocked by, waiting on, after, follows, "
            "prerequisites, prerequisite, needs, requires, unique id predecessors, wbs predecessors, pred list, "
            "pred details, vorgänger, abhängig von, abhängigkeit, abhängigkeiten, voraussetzung, nach, prédécesseurs, "
            "prédécesseur, antériorités, antécédents, dépend de, dépendances, après, predecesoras, predecesora, "
            "predecesores, vorleistung, precedentes, precedencia, depende de, dependencias, después de",
            rivals="all",
            looks=(Look.ROWS,),
        ),
        "successors": Field(
            "successors, successor, successor details, succ, blocks, blocking, precedes, followed by, succ list, "
            "succ details, nachfolger, successeurs, successeur, sucesoras, sucesores",
            rivals="all",
        ),
        "from_node": Field("from node, start node, i node, tail, start event, anfangsknoten, nodo inicial"),
        "to_node": Field("to node, end node, j node, head, end event, endknoten, nodo final"),
        "link_type": _KIND,
        "lag": _LAG,
        "wait": _length(
            "wait, wait after, waiting time, cure time, curing time, drying time, wartezeit, trocknungszeit, "
            "temps de séchage, attente, espera, tiempo de espera"
        ),
        "people": Field(
            "resource names, resources, resource, resource name, assigned to, assignee, assignees, who, "
            "ressourcennamen, ressourcen, ressource, zugewiesene person, zugewiesen an, bearbeiter, wer, "
            "noms ressources, ressources, noms des ressources, assigné à, attribué à, qui, nombres de los recursos, "
            "recursos, recurso, asignado a, "
            "bearbeiter/in, mitarbeiter/in, persona asignada, quién, resource list",
            "people, person, assigned, owner, task owner, responsible, responsibility, staff, crew, team, trade, "
            "zuständig, verantwortlich, verantwortlicher, mitarbeiter, gewerk, responsable, responsables, équipe, "
            "intervenant, intervenants, encargado, equipo, cuadrilla, resource initials, assignee email, "
            "subcontractor, contractor, firma, entreprise, contratista, role, craft, by, arbeitsplatz, assign",
            holds="text",
            rivals="first",
            looks=(Look.NAMES,),
        ),
        "also": Field(
            "", "equipment, helper, helpers, gerät, geräte, matériel, maquinaria", holds="text", rivals="all"
        ),
        "units": Field(
            "",
            f"{_UNITS}, crew size, team size, headcount, fte, "
            "workers, men, effectif, no of people, number of people, "
            "no of workers, anzahl personen, anzahl mitarbeiter, nombre de personnes, nº operarios, nº personas",
            holds="numbers",
            measures=("percent",),
            rivals="first",
        ),
        "level": Field(
            "outline level, indent, indent level, wbs level, gliederungsebene, niveau hiérarchique, nivel de esquema",
            "level, hierarchy, ebene, niveau, nivel",
            holds="numbers",
            rivals="first",
        ),
        "wbs": Field(
            "outline number, wbs, wbs code, wbs number, wbs no, outline, psp, psp code, gliederungsnummer, gliederung, "
            "numéro hiérarchique, edt, número de esquema, otp",
            rivals="first",
        ),
        "parent": Field(
            "parent, parent id, parent key, parent task, parent task id, parent issue, parent item, summary task, "
            "übergeordnet, übergeordneter vorgang, übergeordnete aufgabe, "
            "übergeordnetes arbeitspaket, tâche parente, padre, tarea principal",
            rivals="first",
        ),
        "status": Field(
            "status, state, task status, activity status, status code, resolution, stand, zustand, lösung, statut, "
            "état, résolution, estado, resolución",
            rivals="all",
            looks=(Look.STATUS,),
        ),
        "percent": Field(
            "% complete, percent complete, pct complete, % done, % completed, completion, progress, "
            "activity % complete, duration % complete, % work complete, abgeschlossen, fortschritt, erledigt, "
            "fertigstellungsgrad, achevé, avancement, progression, réalisé, terminé, completado, avance, progreso",
            "%",
            holds="numbers",
            measures=("percent",),
            rivals="first",
        ),
        "percent_left": Field("", holds="numbers", measures=("percent",), rivals="first"),
        "remaining": _length(
            "remaining duration, remain drtn hr cnt, remaining, remaining time, time remaining, verbleibende dauer, "
            "restdauer, rest, durée restante, duración restante, restante, rd",
        ),
        "remaining_work": _length(
            "remaining work, effort remaining, remaining estimate, remaining effort, remaining hours, restaufwand, "
            "verbleibende arbeit, verbleibender aufwand, verbleibende schätzung, travail restant, reste à faire, "
            "estimation restante, trabajo restante, estimación restante"
        ),
        "spent": _length(
            "time spent, spent time, actual work, aktuelle arbeit, ist aufwand, temps passé, tiempo trabajado"
        ),
        "active": Field("active, aktiv, actif, activo"),
        "type": Field("activity type, task type, type, typ, tipo", rivals="first"),
        "milestone": Field("milestone, is milestone, meilenstein, jalon, hito"),
        "not_before": _date(
            "start no earlier than, snet, not before, no earlier than, earliest start, earliest begin, release, "
            "release date, available from, frühester beginn, frühester start, frühester anfang, frühestens, nicht vor, "
            "start date constraint, anfang nicht früher als, début au plus tôt, pas avant, no comenzar antes del, "
            "no antes de",
        ),
        "must_start": _date(
            "must start on, mso, fixed start, fixed date, fester termin, fixtermin, fester start, muss anfangen am, "
            "doit commencer le, date fixe, date imposée, debe comenzar el, fecha fija, inicio fijo"
        ),
        "start_by": _date("start no later than, snlt, start by, anfang nicht später als, no comenzar después del"),
        "finish_not_before": _date("finish no earlier than, fnet, ende nicht früher als, no finalizar antes del"),
        "must_finish": _date("must finish on, mfo, muss enden am, doit finir le, debe finalizar el"),
        "deadline": Field(
            "deadline, finish no later than, fnlt, finish by, must finish by, stichtag, frist, spätestens, "
            "ende nicht später als, échéance, date limite, date butoir, fecha límite, no finalizar después del",
            holds="dates",
            rivals="first",
            looks=(Look.DATES,),
        ),
        "due": _date(
            "due date, due, due on, target date, fälligkeitsdatum, fällig, fällig am, date d'échéance, "
            "fecha de vencimiento, vencimiento, fecha de entrega",
            "termin",
        ),
        "constraint": Field(
            "constraint type, constraint, primary constraint, cstr type, einschränkungsart, type de contrainte, "
            "tipo de restricción"
        ),
        "constraint_date": _date(
            "constraint date, primary constraint date, cstr date, einschränkungstermin, date de contrainte, "
            "date contrainte, fecha de restricción"
        ),
        "start": _date(
            "start, start date, begin, begin date, planned start, scheduled start, anfang, beginn, startdatum, "
            "anfangstermin, début, date de début, comienzo, inicio, fecha de inicio, fecha inicio",
            "from, von, baseline start, early start",
        ),
        "finish": _date(
            "finish, finish date, end, end date, planned finish, planned end, scheduled finish, ende, enddatum, "
            "endtermin, fertig stellen, fin, date de fin, fecha de fin, fecha fin, fecha de finalización",
            "to, bis, baseline finish, early finish",
        ),
        "actual_start": _date("actual start, act start date, aktueller anfang, ist anfang, début réel, comienzo real"),
        "actual_finish": _date(
            "actual finish, actual end, act end date, completed at, completed on, completed date, date completed, "
            "resolved, aktuelles ende, ist ende, erledigt am, fin réelle, fin real"
        ),
    },
    titles="task, activit, vorg, aufgabe, tâche, tarea, issue",
    key=("id", "wbs", "name"),
    fit=fit_of_tasks,
    matches=stems.of_tasks,
)

PEOPLE = Role(
    "people",
    {
        "name": Field(
            f"{_PERSON}, name, who, nom, nombre, crew, trade",
            "consultant, technician, engineer, worker",
            holds="text",
            rivals="first",
        ),
        "units": Field(
            f"max units, maximum units, capacity, availability, fte, count, headcount, quantity, {_UNITS}, "
            "max einheiten, kapazität, verfügbarkeit, anzahl, capacité max, capacité, disponibilité, effectif, "
            "capacidad máxima, capacidad, disponibilidad, cantidad",
            "available, number, qty, size, max",
            holds="numbers",
            measures=("percent",),
            rivals="first",
            looks=(Look.COUNTS,),
        ),
        "working_time": _length(
            "hours per day, hours a day, hours per week, weekly hours, daily hours, wochenstunden, stunden pro tag, "
            "stunden pro woche, heures par jour, heures par semaine, horas por día, horas por semana",
            "hours, stunden, heures, horas, capacity, availability, kapazität, capacité, capacidad",
        ),
        "away": Field(_AWAY, rivals="all", looks=(Look.DATES,)),
        "away_from": _date("away from"),
        "away_to": _date("away to"),
        "hours": Field(
            "",
            f"working days, work days, works, arbeitstage, jours travaillés, días laborables, {_HOURS}",
            holds="text",
            rivals="first",
            looks=(Look.HOURS,),
        ),
        "from": _date("available from, joins, verfügbar ab, verfügbar von, disponible à partir du, disponible desde"),
        "until": _date("available to, available until, leaves, verfügbar bis, disponible jusqu'au, disponible hasta"),
        "alias": Field("initials, email, email address, kürzel, initiales, iniciales", rivals="all"),
        "role": Field("role, group, skill, skills, rolle, gruppe, rôle, groupe, rol, grupo", rivals="first"),
        "type": Field("type, resource type, art, tipo", rivals="first"),
    },
    needs=("name",),
    titles="people, resource, ressource, recurso, team, staff, personal, mitarbeiter, équipe, equipo",
    fit=fit_of_people,
    matches=stems.of_people,
)

HOLIDAYS = Role(
    "holidays",
    {
        "person": Field(f"{_PERSON}, who", "name, nom, nombre", holds="text", rivals="first", looks=(Look.NAMES,)),
        "from": _date(
            "date, from, first day, datum, von, du, fecha, desde",
            f"day, start, start date, tag, beginn, jour, début, día, inicio, {_AWAY}",
        ),
        "to": _date("to, until, last day, bis, au, hasta", "end, end date, finish, ende, fin"),
        "status": Field("status, approval, approval status, statut, état, estado"),
    },
    needs=("from",),
    titles="holiday, absence, leave, vacation, feiertag, urlaub, abwesen, congé, férié, festivo, vacacion, ausencia",
    key=(),
    several=True,
    fit=fit_of_holidays,
)

LINKS = Role(
    "links",
    {
        "predecessor": Field(
            "predecessor, predecessor id, pred task id, pred, depends on, vorgänger, prédécesseur, predecesora",
            "from, source, before, von, de",
            rivals="first",
        ),
        "successor": Field(
            "successor, successor id, succ, nachfolger, successeur, sucesora",
            "task id, activity id, task, activity, to, target, after, nach, vers, a",
            rivals="first",
        ),
        "link_type": Field(_KIND.clear, "type, relationship, relation, kind, typ, art, tipo"),
        "lag": _LAG,
    },
    needs=("predecessor", "successor"),
    titles="link, relation, depend, pred, abhäng, lien",
    key=(),
    fit=fit_of_links,
    matches=stems.of_links,
)

ASSIGNMENTS = Role(
    "assignments",
    {
        "task": Field(f"task id, activity id, {_TASK}", rivals="first"),
        "people": Field(_PERSON, rivals="first"),
        "units": Field(_UNITS, holds="numbers", measures=("percent",), rivals="first"),
    },
    needs=("task", "people"),
    titles="assign, zuordnung, affectation, asignacion",
    key=(),
)

CALENDAR = Role(
    "calendar",
    {
        "start": _date("project start, projektstart, début du projet, inicio del proyecto"),
        "hours": Field("project hours", _HOURS, holds="text", rivals="first", looks=(Look.HOURS,)),
        "day": _length("length of a day"),
        "off": Field("project days off", _AWAY, rivals="all", looks=(Look.DATES,)),
    },
    needs=("start|hours",),
    titles="calend, kalender",
    several=True,
    key=(),
)

ROLES = (TASKS, PEOPLE, HOLIDAYS, LINKS, ASSIGNMENTS, CALENDAR)


def names_holidays(title: str) -> bool:
    """Of a sheet or a file."""
    return any(word in key_of(title) for word in keys_of(HOLIDAYS.titles))
