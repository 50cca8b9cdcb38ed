"""The ideas that a shop's headings are made of, each with its words in English, German, French and Spanish.

A heading is read as the set of its ideas, so "Qty Completed", "Gutmenge" and "Cantidad fabricada" need no entries of
their own. `headings.py` says which sets mean which field.
"""

import re
from functools import lru_cache

from fptsched.reading.cells.headings import plain
from fptsched.reading.cells.units import UNITS

UNKNOWN = "unknown"
# A word may stand for several ideas at once: "Stückzeit" is taken apart, but "te" has to be listed.
_WORDS = {
    "": "de du des la le l el del of the in en a au to on at by for im am ab an zu der est estimated estimate std "
    "standard soll vorgabe theorique theoretical estime estimee estimado estimada estandar gamme prod production "
    "manufacturing mfg manuf fertigung produktion fabrication fabricacion produccion shop works system sys current "
    "aktuell routing value wert valeur valor input main primary haupt assigned mrp target ziel objetivo "
    "sistema systeme factor exp flag principal principale default eingabe",
    "planned": "planned plan scheduled sched geplant geplante geplanter prevu prevue previsto prevista planifie "
    "planificado planificada",
    "expected": "expected erwartete attendue esperada",
    "order": "order orders ord job jobs wo mo po ticket traveller traveler auftrag auftraege fa ordre commande orden "
    "ordenes pedido ot aufnr dossier trabajo demand",
    "lot": "lot batch los lote",
    "sales": "sales so purchase vente venta",
    "number": "no nr num nbr number nummer numero n id code codigo cod ref reference referencia key",
    "name": "name nom",
    "step": "op ops oper opr operation operations step stage phase act activity vorgang arbeitsgang ag avo afo schritt "
    "arbeitsfolge operacion fase paso etape etapa vornr vrg task tache tarea aktivitat",
    "sequence": "seq sequence folge reihenfolge secuencia pos position rang",
    "text": "description desc descr text kurztext short bezeichnung beschreibung designation libelle descripcion",
    "work": "work wrk arbeit travail",
    "centre": "wc workcenter workcentre center centre ctr cntr centro workstation station resource resources ressource "
    "recurso arbeitsplatz arbpl platz poste puesto equipment equipement equipo anlage cell asset where "
    "bay tbjo psto",
    "device": "press presse prensa furnace oven ofen four horno mixer reactor printer extruder instrument",
    "machine": "machine machines mach mch mc maschine maschinen maquina maquinas",
    "area": "dept department abteilung atelier seccion departamento line linie ligne linea modulo kostenstelle",
    "group": "group grp gruppe groupe grupo",
    "alternative": "alt alternate alternative alternatives alternativ ausweich alternativa alternativo backup",
    "eligible": "eligible allowed possible",
    "part": "part item product material sku article artikel teil produkt produit articulo producto matnr",
    "quantity": "qty qnty quantity quantities menge stuckzahl stueckzahl anzahl quantite qte cantidad cant ctd mgvrg "
    "count nombre nb amount",
    "pieces": "prendas pcs pieces parts units stk piezas unidades uds pzas",
    "piece": "piece pc each ea ud stuck stueck pieza unitaire unitario unitaria pce",
    "unit": "unit unite unidad einheit",
    "measure": "uom measure meas format method basis type um mesure medida",
    "size": "size grosse groesse taille tamano",
    "base": "base",
    "per": "per pro je par por",
    "cavities": "cavities cavity cav kavitaten kavitaeten nester fachzahl empreintes cavidades up",
    "time": "time times duration dur zeit dauer temps tps duree tiempo duracion",
    "run": "run running processing process proc machining bearbeitung lauf usinage execution operatoire traitement "
    "bearbeiten proceso ejecucion mecanizado",
    "run time": "runtime",
    "piece time": "te tu",
    "setup time": "tr tp",
    "cycle": "cycle takt zyklus ciclo",
    "labour": "labor labour man personal mod",
    "total": "total tot gesamt totale summe",
    "load": "load charge carga",
    "rate": "rate speed output cadence cadencia leistung ausbringung velocidad throughput",
    "rate time": "pph uph",
    "setup": "setup set su change wechsel changeover makeready "
    "rust ruest rusten ruesten umrust reglage preparation prep preparacion cambio changement chgt montaje",
    "teardown": "teardown cleanup cleaning abrust abruest demontage nettoyage limpieza",
    "family": "family familie famille familia",
    "tool": "tool tooling mould mold die fixture werkzeug form outil outillage moule molde utillaje herramienta matriz",
    "colour": "colour color farbe couleur teinte shade",
    "wait": "wait waiting cooling cool cure curing drying dry lag delay warte liege abkuhl abkuehl kuhl trocken "
    "trocknung attente sechage refroidissement espera secado enfriamiento curado",
    "move": "move transfer transport transit ubergang uebergang transfert traslado transporte",
    "outside": "outside vendor subcontract subcon external extern fremd externe externo",
    "queue": "queue cola",
    "after": "after nach apres despues",
    "date": "date datum fecha dt",
    "due": "due want despacho promised promise prom delivery ship liefer fallig faellig falligkeit "
    "echeance livraison delai entrega vencimiento besoin bedarf wunsch compromiso",
    "due date": "termin",
    "work planned": "arbeitsplan",
    "required": "required req reqd need needed requested ordered make manufacture commandee demandee lancee "
    "produce produire fabriquer producir fabricar requerida pedida solicitada",
    "basic": "basic eck",
    "deadline": "deadline frist limite butoir",
    "latest": "latest spatestes spatester tard hard",
    "earliest": "earliest fruhester fruehester fruhestens tot temprano available availability avail arrival "
    "arrives ready verfugbar verfuegbar disponible disponibilite dispo disponibilidad llegada",
    "release": "release released freigabe lancement liberacion lanzamiento",
    "not": "not",
    "before": "before plus mas",
    "start": "start starting started begin beginn anfang debut inicio comienzo",
    "from": "from von desde partir",
    "end": "end ending finish ende fin until bis hasta",
    "fixed": "fixed pinned locked frozen firm must fix fixe fixer fester fest fixiert impose fijo fijado",
    "actual": "actual real ist reel reelle tatsachlich spent worked booked",
    "done": "completed complete comp compl completion done finished fertig erledigt ruckgemeldet rueckgemeldet "
    "ruckmelde realisee realise terminee termine faite realizada completada completado terminada terminado hecha "
    "hecho fait",
    "closed": "closed",
    "hold": "hold held onhold suspended gesperrt sperre angehalten bloque suspendu bloqueado bloqueada retenido",
    "route": "route ruta recorrido parcours ablauf",
    "length": "length lange",
    "per day": "daily journalier journaliere diario diaria diarias taglich",
    "per week": "weekly hebdomadaire hebdo semanal semanales",
    "made": "confirmed yield good produced made received gut produite bonne fabricada producida notificada",
    "cancelled": "cancelled canceled void storniert storno annule annulee cancelado cancelada anulado anulada",
    "remaining": "remaining remain rem left open balance outstanding rest offen offene restant restante reste "
    "pendiente restbedarf",
    "percent": "percent pct prozent pourcentage porcentaje",
    "progress": "progress fortschritt avancement avance progreso",
    "status": "status state stat zustand statut etat estado situacion situation",
    "priority": "priority prio pri prioritat prioritaet priorite prioridad importance urgency dringlichkeit weight "
    "gewichtung",
    "rush": "rush urgent hot expedite eilt eil dringend urgente",
    "predecessor": "predecessor predecessors pred preds previous prev depends dependencies blocked vorganger "
    "vorgaenger predecesseur predecesseurs antecedent antecedents precedente predecesora predecesoras predecesor",
    "successor": "successor successors next nachfolger successeur successeurs suivante sucesora siguiente",
    "parent": "parent ubergeordnet ubergeordneter pere padre",
    "pausable": "pausable interruptible unterbrechbar interrumpible",
    "capacity": "capacity maximum max parallel kapazitat kapazitaet capacite capacidad",
    "efficiency": "efficiency eff utilization utilisation performance "
    "leistungsgrad zeitgrad nutzungsgrad effizienz wirkungsgrad rendement efficacite efficience eficiencia rendimiento",
    "effectiveness": "oee trs",
    "shift": "shift shifts schicht schichten equipe equipes turno turnos horaire horaires horario horarios calendar "
    "kalender calendrier calendario schedule pattern",
    "working": "working opening operating betrieb ouvres ouverture laborables",
    "weekday": "weekday weekdays workdays wochentag wochentage",
    "off": "off holiday holidays down downtime shutdown maintenance unavailable feiertag feiertage stillstand "
    "wartung urlaub ferie feries fermeture arret conges festivo festivos parada paradas mantenimiento",
    "pause": "break breaks lunch pause pausen descanso",
    # Words that make a heading something else than it would be without them.
    "other": "lead durchlauf scrap reject rejected ausschuss rebut merma cost costs kosten cout coste price preis prix "
    "precio created creation entry erfassung modified updated slack late lateness idle customer kunde kunden client "
    "cliente overlap ahead stock hand operator operators crew bediener operateur operario "
    "program programme programm programa cam drawing zeichnung invoice billing payment rechnung zahlung facture "
    "paiement factura pago credit approval artwork proof quote qc qa quality",
}
_IDEAS = {word: frozenset(ideas.split()) for ideas, words in _WORDS.items() for word in words.split()}
_PHRASES = [
    (re.compile(pattern), words)
    for pattern, words in (
        (r"\bset[ -]up\b|\bchange[ -]over\b|\bmake[ -]ready\b", " setup "),
        (r"\b(?:tear|clean)[ -](?:down|up)\b", " teardown "),
        (r"\bposte de (?:charge|travail)\b|\b(?:centro|puesto) de trabajo\b|\bcentre de charge\b|\bw/c\b", " wc "),
        (r"\b[dl]['’]|^std\b\.?(?= *\w)", " "),
        (r"\bw/o\b", " wo "),
        (r"\bcentre de frais\b", " department "),
        (r"\bm/c\b", " machine "),
        (r"\bnot? earlier than\b", " earliest "),
        (r"\bnot? later than\b", " deadline "),
        (r"\bsous[ -]traitance\b|\bsubcontratacion\b", " outside "),
        (r"^t\. ?(?=\w{3})", " time "),
        (r"^f\. ?(?=\w{3})", " date "),
        (r"\bex[ -](?:factory|works)\b", " ship "),
        (r"^act\.? (?=h|min|time|run|start|end|fin|set)", " actual "),
        (r"\bhow many\b", " quantity "),
        (r"^(?:routing|gamme)(?= *(?:$|[(\[]))", " route "),
        (r"\bs/u\b", " setup "),
        (r"\bcost cent(?:er|re)\b", " department "),
        (r"\ba faire\b", " "),
        (r"(?:/|\b(?:per|pro|je|pour|par|por)\b) ?\d+(?:[,. ]000)?", " per piece "),
        (r"\bunit of meas(?:ure)?\b", " uom "),
        (r"\bper ?cent\b|%", " percent "),
        (r"^(?:n[°o]? ?(?:d.)?)?of$|(?<=\s)of$|^of(?= n)", " order "),  # the French ordre de fabrication
        (r"^(?:to|au|a)$", " end "),
        (r"^(?:du|de|ab)$", " from "),
        (r"\bjob card\b", " card "),
        (r"#", " number "),
        (r"/", " per "),
    )
]
_ENDING = re.compile(r"(?:e[snr]?|[sn])$")
_HEADS = ("menge", "zeit", "dauer", "status")  # the last part of a German word says what it is
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
FRENCH_DAYS = re.compile(r"[(\[]j[)\]]")
_BRACKETS = re.compile(r"[(\[{][^)\]}]*[)\]}]")


def _compound(word: str) -> frozenset[str] | None:
    """The ideas of words that are run together, perhaps with a German s, n or e between them."""
    if word in _IDEAS:
        return _IDEAS[word]
    for cut in range(len(word) - 2, 2, -1):
        if (head := _IDEAS.get(word[:cut])) is not None:
            tails = (word[cut:], *[word[cut + 1 :]] * (word[cut] in "sne"))
            rests = [_ideas_of_word(tail) for tail in tails if len(tail) > 2 or tail in ("nr", "no", "id")]
            if known := [rest for rest in rests if rest is not None]:
                return head | min(known, key=lambda rest: UNKNOWN in rest)
    return None


@lru_cache(4_096)
def _ideas_of_word(word: str) -> frozenset[str] | None:
    if word in UNITS:
        return frozenset(["day"] if UNITS[word] == 86_400 else ["time", *["week"] * (UNITS[word] == 604_800)])
    if len(word) > 40:
        return None
    if (found := _compound(word)) is not None or len(word) < 5:
        return found
    if (found := _IDEAS.get(_ENDING.sub("", word))) is not None:
        return found
    head = next((own for own in _HEADS if word.endswith(own)), None)
    return None if head is None else _IDEAS[head] | {UNKNOWN}


def _words(text: str) -> list[str]:
    text = plain(_CAMEL.sub(" ", text)).replace("_", " ").strip()
    for pattern, words in _PHRASES:
        text = pattern.sub(words, text)
    return re.findall(r"[^\W\d]+|\d+", text)


@lru_cache(4_096)
def ideas_of(title: str) -> frozenset[str]:
    """A word that is not known gives `UNKNOWN`, unless it is in brackets, where it is a remark."""
    ideas: set[str] = {"day"} if FRENCH_DAYS.search(title) else set()
    for word in _words(_BRACKETS.sub(" ", title)):
        found = _ideas_of_word(word)
        ideas |= {UNKNOWN} if found is None else found
    remarks = {idea for word in _words(" ".join(_BRACKETS.findall(title))) for idea in _ideas_of_word(word) or ()}
    ideas |= remarks & {"time", "day", "week", "total"}
    if "per" in remarks:
        ideas |= remarks & {"per", "piece", "pieces", "part", "unit", "lot", "order", "cycle", "shift"}
    return frozenset(ideas)
