"""What headers and labels mean, in the languages that health ministries publish in.

A word that ends in * is the beginning of a word, and one that also begins with * may stand anywhere in it.
Case and accents do not count.
"""

import re
import unicodedata
from functools import cache, lru_cache

_MEANINGS = {
    "date": """date* *datum* data datas fecha* dato dia day jour tag dag den dzien paiva* pvm tarih* tanggal
        tarikh ngay kuupaev дата ημερομηνια תאריך *تاريخ* *日期* *日付* *年月日* *날짜* *일자* *วันที่*
        period* when from since""",
    "week": """week weeks wk isoweek yearweek* *woche kw semaine semana settimana tyden tyzden tydzien vecka
        uge uke viikko het hafta minggu saptamana tjedan teden недел* тиждень εβδομαδα weeknummer weeknr""",
    "year": """year yr jahr annee ano anno any jaar rok ar aar vuosi ev yil tahun godina leto anul год рік
        ετος 年 년""",
    "month": """month monat mois mes mese maand mesic mesiac miesiac manad maned kuukausi honap ay bulan
        месяц 月 월""",
    "day": "day tag jour dia giorno dag den dzien paiva nap gun hari день 日 일",
    "dose": """*doses dose dosi *dosis *dosen doser doz doze dozy dozu dozes dozi dozlar doza davk* davek
        davok dawk* dawek annos* annoks* annet adag* doos* odmerk* skammt* доз* δοσ* מנות *جرع* *剂* *劑*
        *回分* *도즈* *회분* *โดส* shots jabs""",
    "quantity": """amount* quantit* qty qte qtd* number num count anzahl *menge nombre nb cantidad* numero
        aantal hoeveelheid antal* pocet mnozstv* liczba ilosc maara* lukumaara mennyiseg darab* miktar* adet
        sayi* jumlah cantitate numar kolicina broj kogus kiekis skaits количество кількість брой ποσοτητα
        αριθμος כמות *عدد* *数* *數* *수량* *물량* *จำนวน* volume value valor valeur wert""",
    "delivered": """deliver* receiv* receipt arriv* shipp* shipment* suppl* distribu* allocat* *liefer*
        eingang erhalten livr* recu* recep* entreg* recib* receb* llegad* consegn* ricevut* *lever* ontvang*
        dodav* dodan* prijat* prijem dostaw* dostarcz* toimit* szallit* teslim* diterima постав* достав*
        отриман* παραδο* *配送* *供給* *納入* *供应* *到貨* *공급* *도입*""",
    "planned": """plan planned promis* expect* forecast* order* request* schedul* geplant* bestell* prevu*
        prevision* command* previst* programad* pedid* ordinat* verwacht* objednan* zamow*""",
    "capacity": """capacit* capacid* *kapazit* kapacit* kapasit* slots appointments termine creneaux cupos
        plazas przepustow* мощност* *能力*""",
    "pack": """vial* *flacon* flacoan* fiale fiala viales frasco* ampul* ampoul* ampoll* *flasch* fiolk*
        fiolek lahvic* liekov* box boxes pack packs package* packung* carton* karton* tray* pallet* palet*
        boite* caja* caixa* scatol* confezion* dozen balen* krabic* opakowa* unit units unite unites unidad*
        unita einheit* ucd флакон* ампул* упаков* *バイアル* *箱* *瓶* *바이알*""",
    "cumulative": """cumul* cum kumul* kumm* acumul* accumul* cumm* skumul* running ytd todate sumtotal
        narast* kertym* halmoz* göngyölt накоп* нараст* кумул* αθροιστ* מצטבר *تراكم* *累計* *累计* *累積*
        *누적* *누계* *สะสม*""",
    "used": """administ* somministr* aplicad* inject* given used usage stock stocks inventory remaining
        balance wast* lost cancel* annul* storn* vydej expired export* return* donated verimpft* verabreich*
        *bestand toegedien* voorraad giacenz* pouzit* podan* vaccinated vacunad* vaccinati geimpft* utiliz*
        utilis* znehodnoc*""",
    "no_amount": """id ids code codes cod codigo codice kod kode istat nuts* fips ine insee iso zip lot lote
        lotto batch charge no nr ref index pct percent* porcent* pourcent* prozent* procent* rate ratio
        share quote taux tasa pop popul* poblac* popol* *bevolk* einwohner* denominator price cost* prix
        preis precio lat latitude lon longitude age version pruid uid per100* 100k capita temperature""",
    "other_date": """updat* expir* exp verfall* ablauf* haltbar* perempt* caduc* vencim* validade scadenz*
        modif* creat* publi* stand aktual* actualiz* atualiz* aggiorn* maj extract* manufactur* end ending
        fin bis to until hasta last ultim* letzt* dernier* refresh*""",
    "vaccine": """vaccine vaccines vaccin vaccins vaccino vaccini vacuna* vacina vacinas vakcin* vaksin*
        *impfstoff* szczepionk* preparat* rokote* oltoanyag asi latka imunobiolog* product* produkt*
        produit* produto* prodott* brand* marca marque вакцин* εμβολιο חיסון *لقاح* *疫苗* *ワクチン* *백신*
        *วัคซีน*""",
    "maker": """manufacturer* maker supplier* hersteller* lieferant* fabri* fournisseur* forn fornitore
        laborator* proveedor* fornecedor* leverancier* producent* producer vyrobc* dodavatel* valmistaja
        gyarto производител* виробник""",
    "place": """cent* site* place* region* province* state* district* county hospital* clinic* zentrum
        standort lieu misto miesto location* status* group* dose""",
    "remark": """note* comment* remark* bemerk* anmerk* kommentar* observ* remarque* opmerk* poznamk* uwagi
        nota*""",
    "total": """numtotal total totals totale totali totales totaux totaal totalt totais subtotal* subtotaal
        gesamt* insgesamt *summe sum suma summa somme celkem celkom spolu razem ogolem lacznie yhteensa
        osszesen toplam ukupno skupaj kokku kopa viso ialt итого всего разом всього усього общо συνολο
        *المجموع* *合計* *合计* *总计* *總計* *小計* 計 합계 총계 소계 รวม""",
    "average": "average mean moyenne durchschnitt* mittelwert promedio gemiddeld* prumer srednia",
    "all": "all alle tous toutes tout todos todas tutti tutte ensemble overall wszystkie kaikki все",
    "scale": """thousand* million* mio tsd tausend* milliers miles millones migliaia milioni milhares
        milhoes lakh* crore* 000s x1000 tis tys тыс* млн""",
    "weekly": "weekly wochentlich* hebdo* semanal* settimanal* wekelijks* tydenni tygodniow*",
    "monthly": "monthly monatlich* mensuel* mensual* mensil* mensal* maandelijks*",
    "ending": "end ending ended fin fine ende bis hasta",
    "second": "second* 2nd 2 d2 dose2 zweit* deuxieme segund* tweede druh* drug*",
    "daily": "daily taglich* quotidien* diari* giornalier* dagelijks* denni dzienn*",
}
# The names that one product goes by.
PRODUCTS = (
    "*pfizer* *biontech* comirnaty bnt* tozinameran *ファイザー* *화이자* *辉瑞* пфайзер",
    "*moderna* spikevax mrna1273 *モデルナ* *모더나* модерна",
    "astra* *zeneca* vaxzevria covishield az azd1222 chadox* oxford *アストラゼネカ* *아스트라* астра*",
    "*janssen* *johnson* jcovden jnj jj *얀센*",
    "*novavax* nuvaxovid covovax",
    "sputnik* gamaleya спутник",
    "sinovac coronavac butantan",
    "sinopharm bbibp*",
    "cansino* convidecia",
    "covaxin bharat",
    "valneva",
    "sanofi vidprevtyn",
    "curevac",
    "abdala",
)


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Without case, accents or differences of spacing."""
    if text.isascii():
        return " ".join(text.lower().split())
    plain = unicodedata.normalize(
        "NFKD", text.casefold().replace("ł", "l").replace("ı", "i").replace("ø", "o")
    )
    return " ".join("".join(sign for sign in plain if not unicodedata.combining(sign)).split())


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """Splits snake_case and CamelCase too."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text[:300])
    return tuple(re.findall(r"[^\s!-/:-@\[-`{-~–—’]+", folded(spaced).replace("j&j", "jj")))


@cache
def _pattern(terms: str) -> re.Pattern[str]:
    forms = [
        ("" if term.startswith("*") else r"(?<![^ ])")
        + re.escape(folded(term.strip("*")))
        + ("" if term.endswith("*") else r"\d*(?![^ ])")
        for term in terms.split()
    ]
    return re.compile("|".join(forms))


@cache
def _stems(*meanings: str) -> re.Pattern[str]:
    """Quickly rules out text that has none of these meanings."""
    stems = {folded(term.strip("*"))[:3] for meaning in meanings for term in _MEANINGS[meaning].split()}
    return re.compile("|".join(map(re.escape, sorted(stems))))


def says(text: str, *meanings: str) -> bool:
    """Whether the text has a word with any of these meanings."""
    spaced = " ".join(words(text))
    return any(_pattern(_MEANINGS[meaning]).search(spaced) for meaning in meanings)


def product_of(text: str) -> int | None:
    """The place in `PRODUCTS` of the product that the text names."""
    spaced = " ".join((*words(text), *words(text.lower())))
    return next((place for place, terms in enumerate(PRODUCTS) if _pattern(terms).search(spaced)), None)


def is_cumulative(header: str) -> bool:
    phrases = r"\b(to date|so far|sum total|bisher|hasta la fecha)\b"
    return says(header, "cumulative") or bool(re.search(phrases, " ".join(words(header))))


def is_total(label: str) -> bool:
    """“Total”, “Grand total”, “Pfizer total”, “All regions”: not a sentence that has such a word."""
    if not _stems("total", "average", "all").search(folded(label)):
        return False  # a column may have 100,000 different labels
    parts = words(label)
    if not 0 < len(parts) <= 4:
        return False
    return says(f"{parts[0]} {parts[-1]}", "total", "average") or (
        says(parts[0], "all") and (len(parts) == 1 or says(parts[-1], "vaccine", "maker", "place"))
    )
