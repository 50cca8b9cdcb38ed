"""The tables of a cutter, and their headings in English, German, French and Spanish."""

import re
from dataclasses import replace
from math import log10

from fptsched.model.errors import InputError
from fptsched.reading.cells.headings import heading, key_of, words_of
from fptsched.reading.cells.signs import Look
from fptsched.reading.layout.naming import CHOSEN
from fptsched.trades.cut import wording
from fptsched.trades.cut.lengths import Lengths
from fptsched.trades.cut.sections import is_material
from fptsched.trades.declaring import Field, Role
from fptsched.trades.headings import keys_of
from fptsched.trades.table import Table

LEFT_OVER = "Stock afterwards"  # the sheet of a plan's workbook
SAW = "Settings"  # the title of the table that is made of cells such as "Kerf: 3"
FOR = "for "  # before a heading such as 40x40, which would otherwise pass for a number
SIDES = ("thickness", "width", "height")
_TOTAL = "total, totals, totale, sum, gesamt, summe, ges, overall"

_PIECE_NAMES = (
    "mark, piece mark, part mark, bar mark, part pos, pos, position, pos nr, pos no, positionsnummer, teilenummer, "
    "repere, rep, marca, posicion, label, part, part name, piece, teil, bauteil, pieza, etiqueta, n barre"
)
_STOCK_NAMES = "stock name, stock item, stock id, stock code, bar, offcut, remnant, stange, lagerstange, barre, barra"
CODES = (
    "item code, sku, article, artikel, articulo, artikelnummer, artikelnr, reference, ref, referencia, codigo, code, "
    "stock code, bar code, product, produit, producto"
)
_NAMES = (
    f"name, designation, bezeichnung, benennung, nom, denominacion, item name, item, {CODES}, part no, "
    "part number, item no, id, component, komponente, composant, componente, member, element, elemento, piece no, "
    "lfd nr, sl no, s no, sr no, nr, line, row"
)
_COUNTS = (
    "qty, quantity, count, copies, qnty, qte, quantite, cantidad, cant, anzahl, anz, menge, stuck, stueck, stuckzahl, "
    "stk, pcs, no off, no of pieces, no of pcs, number of pieces, no of bars, number of bars, nos, nb, nbre, "
    "no barras, no de barras, no piezas, no de piezas, nombre de pieces, nombre de barres, nb pieces, nb barres"
)
_MAY_COUNT = "pieces, nombre, amount, units, unidades, uds, how many, rolls, rollen, bobines, bobinas"
_SETS = (
    "sets, no of sets, number of sets, multiplier, no of mbrs, no of members, assemblies, assembly qty, "
    "no of assemblies, satze, anzahl bauteile, nombre d elements, no elementos, no de elementos, conjuntos, juegos"
)
_IN_STOCK = (
    "in stock, on hand, qty on hand, quantity on hand, available, qty available, stock qty, actual qty, balance qty, "
    "unrestricted, supply, inventory, bestand, lagerbestand, vorrat, verfugbar, frei verwendbar, en stock, disponible, "
    "disponibles, existencias"
)
_BAR_LENGTHS = (
    "stock length, bar length, stock size, lagerlange, stangenlange, handelslange, lieferlange, "
    "longueur barre, longueur de barre, longueur commerciale, longitud barra, longitud de barra, largo barra, "
    "longitud comercial, largo comercial"
)
_LENGTHS = "length, len, lgth, lange, laenge, longueur, long, lg, longitud, largo, feet, ft"

# The columns in which pieces and stock must agree.
KINDS = {
    "profile": Field(
        "profile, section, cross section, profile name, section name, profile code, shape, profil, profile type, "
        "querschnitt, profilname, profiltyp, perfil, seccion, escuadria, extrusion, type and size, halbzeug, "
        "moulding, molding",
        within="profile, -profil, perfil",
        unless="length, lange, longueur, longitud, weight, gewicht, area",
        measures=("length",),
        rivals="all",
    ),
    "size": Field(
        "bar size, nominal size, pipe size, lumber size, abmessung, abmessungen, nennweite, dn, nps, ns, ns ins, "
        "nb size, calibre, trade size, tube size, section size, timber size, material size, rebar size, nominal",
        "size, dimension, dimensions, grosse, taille, tamano, medida, medidas, dimensiones",
        measures=("length",),
        rivals="all",
    ),
    "diameter": Field(
        "diameter, dia, diam, ø, φ, bar dia, bar diameter, dia of bar, od, ds, ha, durchmesser, diametre, diametro",
        within="diameter, dia, ø, -durchmesser, diametre, diametro",
        unless="hole, bend, mandrel, pin, loch, biegerolle, mandrin",
        measures=("length",),
        rivals="all",
    ),
    "thickness": Field(
        "cutting thickness, thickness, thick, thk, gsm, grammage, wall thickness, gauge, dicke, starke, wandstarke, "
        "zuschnittdicke, epaisseur de debit, epaisseur, ep, espesor, grosor, grueso",
        "wall, t, d, e",
        within="thickness, dicke, starke, epaisseur, espesor",
        unless="edge, kante, chant, canto, veneer",
        holds="numbers",
        measures=("length",),
        rivals="first",
    ),
    "width": Field(
        "cutting width, width, breite, zuschnittbreite, largeur de debit, largeur, ancho, anchura",
        "b, w",
        within="width, breite, largeur, larg, ancho",
        unless="edge, kante, chant, canto",
        holds="numbers",
        measures=("length",),
        rivals="first",
    ),
    "height": Field(
        "height, depth, hohe, hauteur, haut, alto, altura", "h", holds="numbers", measures=("length",), rivals="first"
    ),
    "material": Field(
        "material, material name, material type, mat, species, wood, timber, alloy, werkstoff, holzart, materialname, "
        "materiau, matiere, essence, nom de la matiere, madera, especie",
        within="material, materiau, matiere, werkstoff",
        unless="cost, price, length, weight, preis, prix, precio, description, kurztext",
        measures=("length",),
        rivals="all",
    ),
    "grade": Field(
        "grade, steel grade, material grade, quality, spec, schedule, sch, cedula, acier, acero, stahl, temper, "
        "strength class, gute, guete, stahlgute, "
        "stahlsorte, qualitat, festigkeitsklasse, nuance, qualite, calidad, grado",
        within="grade, -gute",
        rivals="all",
    ),
    "colour": Field(
        "colour, color, finish, coating, treatment, ral, farbe, oberflache, beschichtung, couleur, coloris, teinte, "
        "finition, traitement, acabado, tratamiento",
        within="colour, color, -farbe, couleur",
        rivals="all",
    ),
    "kind": Field("kind, cut from, raw material", rivals="all", looks=(Look.KINDS, Look.NAMES)),
}
_SAW = {
    "kerf": Field(
        "kerf, saw kerf, kerf width, kerf thickness, blade, blade width, blade thickness, blade kerf, saw blade, "
        "cut width, schnittbreite, schnittfuge, sageblatt, sageblattstarke, sageschnitt, trait de scie, "
        "trait de coupe, epaisseur lame, epaisseur de lame, espesor de disco, espesor de corte, ancho de corte",
        measures=("length",),
    ),
    "trim": Field("end trim, trim cut, affranchissement, despunte", "trim", holds="numbers", measures=("length",)),
}
_SETTINGS = {
    **_SAW,
    "trim": replace(_SAW["trim"], clear=f"{_SAW['trim'].clear}, anschnitt"),  # as a column, that is an angle
    "keep": Field("keep, min offcut, minimum offcut, min remnant, mindestrest, chute mini", measures=("length",)),
    "stock": Field(
        f"{_BAR_LENGTHS}, raw length, stock lengths, stock, longueur des barres, largo de barra", measures=("length",)
    ),
    "unit": Field("unit, units, einheit, unite, unidad"),
    "sets": Field(f"{_SETS}, qty, quantity, anzahl, stuckzahl, quantite, cantidad, no off"),
}
_SHARED = {
    "description": Field(
        "description, desc, item description, material description, object description, beschreibung, kurztext, "
        "materialkurztext, objektkurztext, libelle, descripcion",
        "designation, bezeichnung, benennung, denominacion, designacion",
        within="description, -bezeichnung, designation, descripcion",
        rivals="first",
    ),
    "inches": Field("inches, inch, in", holds="numbers"),
    **_SAW,
    "unit": Field(
        "length unit, size unit, unit, uom, unit of measure, stock uom, base unit, einheit, me, mengeneinheit, "
        "unite, udm, unite de mesure, unidad, um, unidad de medida",
        "units",
        "uom, measure",
        holds="text",
        rivals="first",
        looks=(Look.UNITS,),
    ),
    **KINDS,
}
_PIECES = {
    "name": Field(f"{_PIECE_NAMES}, {_NAMES}", "nombre, cut", holds="text", rivals="first"),
    "length": Field(
        "cut length, cutting length, length of each bar, piece length, part length, unit length, zuschnittlange, "
        "zuschnittmass, schnittmass, sagemass, zuschnitt, schnittlange, sagelange, einzellange, "
        "longueur de debit, longueur de coupe, longueur unitaire, "
        f"longitud de corte, largo de corte, longitud unitaria, {_LENGTHS}, overall length, cut to, cut size, l",
        "size, size 1, mass, grosse, grosse 1, dimension, dimensions, medida, cote, cut, corte, metres, meters, mm, cm",
        "cut",
        f"{_TOTAL}, stock, per, pro, edge, weld, angle, qty, no, list, type, left, right",
        "numbers",
        ("length",),
        "first",
    ),
    "allowance": Field("allowance, zugabe, extra length", "extra", holds="numbers", measures=("length",), rivals="all"),
    "extent": Field(
        "total length, lfm, lfdm, lin ft, linear feet", holds="numbers", measures=("length",), rivals="first"
    ),
    "count": Field(
        f"{_COUNTS}, no of bars in each, no in each, bars per member, bedarfsmenge, komponentenmenge, "
        "no of variable size items, anzahl rohteile",
        f"{_MAY_COUNT}, demand, required, reqd, req, needed, need, piezas, bedarf, q, teile, bars",
        holds="numbers",
        looks=(Look.COUNTS, Look.AMOUNTS),
    ),
    "total": Field(
        "total qty, qty total, total quantity, total no, total number, total pcs, total no of bars, gesamtanzahl, "
        "gesamtmenge, gesamtstuckzahl, anzahl gesamt, menge gesamt, quantite totale, qte totale, nombre total, "
        "cantidad total",
        holds="numbers",
    ),
    "sets": Field(_SETS, "members, frames, kits, kits to build, units to build", holds="numbers", looks=(Look.COUNTS,)),
    "done": Field(
        "qty cut, already cut, qty done, qty completed, completed qty, bereits geschnitten, deja coupe, ya cortadas",
        "done, completed, geschnitten, erledigt, fait, cortadas",
        holds="numbers",
    ),
    "ticked": Field("is cut", looks=(Look.STATUS,)),
    "status": Field("status, state, zustand, statut, etat, estado", looks=(Look.STATUS,)),
    "enabled": Field("enabled, include, active, aktiv, actif, activo"),
    "stock": Field(_BAR_LENGTHS, holds="numbers", measures=("length",)),
    **_SHARED,
}
_STOCK = {
    "name": Field(
        f"{_STOCK_NAMES}, {_NAMES}, label, part, type, typ, tipo, art", "nombre, stock", holds="text", rivals="first"
    ),
    "length": Field(
        f"restlange, {_BAR_LENGTHS}, raw length, {_LENGTHS}",
        "l, size, mass, medida, metres, meters, mm, cm",
        holds="numbers",
        measures=("length",),
        rivals="first",
    ),
    "count": Field(
        f"{_IN_STOCK}, {_COUNTS}",
        f"bars, stangen, barres, barras, stock, dispo, avail, free, have, number, n, no, {_MAY_COUNT}",
        holds="numbers",
        rivals="first",
        looks=(Look.COUNTS,),
    ),
    "price": Field(
        "price, cost, unit price, unit cost, valuation rate, preis, kosten, stuckpreis, einzelpreis, meterpreis, ek, "
        "prix, cout, pu, pu ht, tarif, precio, coste, costo, importe",
        "rate, eur, usd, gbp, chf, each, ea, pvp",
        "price, cost, -preis, -kosten, prix, cout, precio, coste, costo",
        f"{_TOTAL}, sales, selling, sale, verkauf, vente, venta",
        "numbers",
        ("money", "rate", "length", "time", "other"),
        looks=(Look.AMOUNTS,),
    ),
    "per": Field("price unit, price per, per, preiseinheit, pe, unite de prix, unidad de precio"),
    "reserved": Field(
        "reserved, reserved qty, reserved quantity, allocated, committed, reserviert, reserve, reservado",
        holds="numbers",
    ),
    "weight": Field("kg/m, weight kg/m, weight per metre, weight per m, gewicht kg/m, poids kg/m, peso kg/m"),
    "offcut": Field("is offcut, is remnant, reststuck, rest, chute, retal", holds="text"),
    "enabled": _PIECES["enabled"],
    **_SHARED,
}
_STOCK_TITLES = (
    "stock, bars, inventory, offcut, remnant, supplier, lager, bestand, stangen, reste, restst, restl, barres, "
    "chutes, inventaire, almacen, existencias, inventario, barras, retales, price, preis, tarif, precio, rack, "
    "drums, drops, leftover, scrap, reels, magasin, vorrat"
)
_PIECE_TITLES = (
    "piece, part, cuts, cut list, cutting, order, bom, demand, teile, zuschnitt, stuckliste, sageliste, auftrag, "
    "debit, coupe, commande, pieza, corte, despiece, pedido"
)


def _last_word_of(title: str, words: str) -> int:
    spelt = re.sub("[bt]rack", "", key_of(title))  # which are no rack
    return max(spelt.rfind(key) for key in keys_of(words))


def _headed(table: Table, words: str) -> bool:
    return not set(keys_of(words)).isdisjoint(heading(title).key for title in table.grid.header)


def names_stock(title: str) -> bool:
    if re.search("offcut|remnant|leftover|reststu", key_of(title)):  # whatever follows, as "pieces" or the "s" may
        return True
    return _last_word_of(title, _STOCK_TITLES) > _last_word_of(title, _PIECE_TITLES)


def is_plainly_stock(table: Table) -> bool:
    """By its name, or by a heading that pieces do not have."""
    only_length = _headed(table, _BAR_LENGTHS) and not _headed(table, f"{_LENGTHS}, cut length, cutting length")
    return names_stock(table.title_of_sheet) or only_length or _headed(table, f"stock, {_STOCK_NAMES}, {_IN_STOCK}")


def _is_plainly_pieces(table: Table) -> bool:
    return _last_word_of(table.title_of_sheet, _PIECE_TITLES) >= 0 or _headed(table, _PIECE_NAMES)


def _as_stock(table: Table) -> float | None:
    """Pieces and stock have much the same columns. Where no word tells them apart, stock is the longer."""
    if is_plainly_stock(table):
        return 40
    sheet = re.sub(r"(?i)(?:sheet|tabelle|feuil|hoja) ?\d+", "", table.account.sheet or "")
    is_of_a_series = bool(re.search(r"\d", sheet)) or is_material(sheet)  # with one for each job or profile
    if "price" not in table and CHOSEN not in table.naming.ranks.values():
        if _is_plainly_pieces(table) or (is_of_a_series and table.given["stock"]):
            return None
    try:
        longest = Lengths(table, "length").longest()
    except InputError:
        longest = 0
    return 10 + 4 * ("price" in table) - 12 * _is_plainly_pieces(table) + 2 * log10(1 + float(min(longest, 10**9)))


def _as_left_over(table: Table) -> float | None:
    return 100 if table.account.sheet and words_of(table.account.sheet) == words_of(LEFT_OVER) else None


def _as_settings(table: Table) -> float | None:
    return 100 if table.title_of_sheet.startswith(SAW) and len(table) == 1 and not table.unused() else None


_KEY = ("name", "profile", "material")
PIECES = Role("pieces", _PIECES, ["length|inches|width"], key=_KEY, several=True, matches=wording.of_pieces)
STOCK = Role("stock", _STOCK, ["length|inches|width"], key=_KEY, several=True, fit=_as_stock, matches=wording.of_stock)
SETTINGS = Role("settings", _SETTINGS, ["|".join(_SETTINGS)], key=(), several=True, fit=_as_settings)
AFTERWARDS = Role("afterwards", _STOCK, ["length"], several=True, fit=_as_left_over)
