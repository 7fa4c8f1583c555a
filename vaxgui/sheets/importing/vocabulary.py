"""What headers and labels mean, in the languages that health ministries publish in.

The terms are written as `has_term` takes them.
"""

import re
from functools import cache, lru_cache

from vaxgui.text.calendar_names import WEEK
from vaxgui.text.spelling import folded, has_term, words

_MEANINGS = {
    "date": """date* *datum* data datas fecha* dato dia day jour tag dag den dzien paiva* pvm tarih* tanggal
        tarikh ngay kuupaev дата ημερομηνια תאריך *تاريخ* *日期* *日付* *年月日* *날짜* *일자* *วันที่*
        period* pe when from since""",
    "week": WEEK,
    "year": """year yr jahr annee ano anno any jaar rok ar aar vuosi ev yil tahun godina leto anul год рік
        ετος 年 년""",
    "month": """month yearmonth yyyymm monat mois mes mese maand mesic mesiac miesiac manad maned kuukausi
        honap ay bulan месяц 月 월""",
    "day": "day tag jour dia giorno dag den dzien paiva nap gun hari день 日 일",
    "dose": """*doses dose dosi *dosis *dosen doser doz doze dozy dozu dozes dozi dozlar doza davk* davek
        davok dawk* dawek annos* annoks* annet adag* doos* odmerk* skammt* доз* δοσ* מנות *جرع* *剂* *劑*
        *回分* *도즈* *회분* *โดส* shots jabs""",
    "quantity": """amount* quantit* qty qte qtd* number num count anzahl *menge nombre nb cantidad* numero
        aantal hoeveelheid antal* pocet mnozstv* liczba ilosc maara* lukumaara mennyiseg darab* miktar* adet
        sayi* jumlah cantitate numar kolicina broj kogus kiekis skaits количество кількість брой ποσοτητα
        αριθμος כמות *عدد* *数* *數* *수량* *물량* *จำนวน* volume value valor valeur wert n entries""",
    "delivered": """deliver* suppl* *liefer* livr* entreg* consegn* *lever* dodav* dodan* dostaw* dostarcz*
        toimit* szallit* teslim* постав* достав* παραδο* *配送* *供給* *納入* *供应* *공급* *도입*""",
    "sent": """sent in_transit consignment* shipp* shipment* distribu* dispatch* despatch* despach* expedi*
        enviad* versand* versend* spedit* dikirim skickad* wyslan* odeslan* отправ* *発送* *出荷*""",
    "allocated": "allocat* allot* asignad* alloue* zugeteilt* assegnat*",
    "received": """receiv* receipt* arriv* *eingang erhalten recu* recep* recib* receb* llegad* ricevut*
        ontvang* prijat* prijem diterima entrada* entree* ingreso* отриман* *到貨* zugang carico inbound
        incoming grn mottag* modtag* otrzyman* получ* приход *入庫* *入库* *受領* masuk saapu* przyje* giris
        gelen inleverans bevet* intrar* *입고* zimepokelewa nhap""",
    "planned": """plan planned promis* expect* forecast* order* request* schedul* geplant* bestell* prevu*
        prevision* command* previst* programad* pedid* ordinat* verwacht* objednan* zamow*""",
    "capacity": """capacit* capacid* *kapazit* kapacit* kapasit* slots appointments termine creneaux cupos
        plazas przepustow* мощност* *能力*""",
    "confirmed": "confirm* bestatigt* conferm* approved firm",
    "pending": """assum* estimat* tentative provisional pending indicative projected due upcoming open
        outstanding awaited attendu* pendiente* pendente*""",
    "done": "complete completed done actual arrived closed",
    "pack": """vial* *flacon* flacoan* fiale fiala viales frasco* ampul* ampoul* ampoll* *flasch* fiolk*
        fiolek lahvic* liekov* box boxes pack packs package* packung* carton* karton* tray* pallet* palet*
        boite* caja* caixa* scatol* confezion* dozen balen* krabic* opakowa* unit units unite unites unidad*
        unita einheit* ucd флакон* ампул* упаков* *バイアル* *箱* *瓶* *바이알*""",
    "cumulative": """cumul* cum kumul* kumm* acumul* accumul* cumm* skumul* running ytd todate sumtotal
        narast* kertym* halmoz* göngyölt to_date so_far sum_total bisher hasta_la_fecha накоп* нараст* кумул*
        с_начала eddig αθροιστ* מצטבר *تراكم* luy_ke *累計* *累计* *累積* *누적* *누계* *สะสม*""",
    "given": """administ* somministr* aplicad* inject* given used usage verimpft* verabreich* toegedien*
        pouzit* podan* vaccinated vaccination* vacunad* vacinad* vaccinati vaccinees geimpft* impfungen
        immuni* utiliz* utilis* consum* *verimpf* *接種* *接种* *접종*""",
    "spent": """wast* lost vydej expired export* return* donated znehodnoc* issue issues issued discard*
        destroy* damaged dispos* loss losses adjust* out outgoing sortie* perte* perime* salida* saida*
        egreso* descart* perdid* perda* *ausgang verworfen uscit* scart* transfer* write_off written_off
        broken breakage outbound merma* abgang verwurf scarico rottura расход списан* *出庫* *出库* *廃棄*
        keluar rusak luovut* havit* hukka wydan* utyliz* cikis imha uttag kassat* kiad* selejt* iesir* выда*
        *출고* *폐기* xuat""",
    "void": """cancel* annul* storn* anulad* withdrawn void voided reject* rejet* rechazad* rejeitad* refus*
        unusable inutilis* inutiliz* recalled duplicat* doublon* superseded quarant* abgesagt отмен*
        not_deliver* not_receiv* not_ship* not_arriv* never non_livr* non_recu* no_entreg* no_recib*""",
    "stock": """brought_forward carried_forward brought_fwd carried_fwd carry_over carried_over
        stock stocks inventory remaining balance on_hand in_hand soh *bestand voorraad giacenz*
        existencia* estoque saldo solde остат* *在庫* *库存* *재고* availab* disponib* disponive* verfugbar*
        left held closing opening in_store in_storage unused restant*""",
    "people": """people person* persone pessoas individuals invit* book* reserv* appointments rendez_vous
        citas convoca* einladung*""",
    "serial": """id ids uid uuid no nr ref reference index invoice* waybill awb tracking po grn facture*
        factura* registration* serial row order_number order_no shipment_number delivery_number delivery_note
        consignment_number patient* client* card phone sort_order""",
    "code": "code codes cod codigo codice kod kode",
    "place_code": "istat nuts* fips ine insee iso zip postcode pruid pcode adm1* adm2* admin1* admin2*",
    "no_amount": """*pct* prct perc percent* porcent* pourcent* prozent* procent* rate ratio *share
        proportion* coverage cobertura* couverture quote taux tasa pop popul* poblac* popol* *bevolk*
        einwohner* denominator price cost* prix preis precio lat latitude lon longitude age version per100*
        100k capita temp temperatur* couv uptake abdeckung anteil *率 usd eur gbp weight kg km litre* liter*
        m3 cm3""",
    "accessory": "syringe* needle* diluent* seringue* jeringa* seringa* diluant* safety_box* spritze*",
    "state": "state estado etat stato",
    "resource": "sites staff teams nurses vaccinators hours",
    "bystander": """by storedby signed signature officer clerk user driver vehicle truck carrier courier
        transport* time hora heure vuelo vol flug* flight airline weekday day_of_week quarter url link contact
        email followup""",
    "expiry": """expir* exp expdate use_by use_before best_before bbd valid_until valid_to shelf_life verfall*
        ablauf* *haltbar* mhd verwendbar* perempt* dlu dluo caduc* cad venc* vto vcto validade validite scad*
        verval* houdbaar* tht exspir* waznosc* годност* kedaluwarsa *有効期* *使用期限* *有效期* *유효기*
        good_until valid_thr* son_kullanma skt utgang* utlop* udlob* lejar* ληξη* *انتهاء* han_su_dung hsd ed
        kadalu* vanhen* rok_trajanja придатност* *หมดอายุ* expdt beyond_use bud discard_by discard_after
        used_by gultig* limite_d valido_hasta valido_ate valable* geldig* platnost* *失效* *消費期限*
        *kayttopaiva sell_by use_after pouzitelnost* bast_fore""",
    "edited": """*updat* *modif* *edit edited creat* entered stored* timestamp aktualis* geandert* bearbeit*
        actualiz* atualiz* aggiorn* maj mise_a_jour saisie extract* refresh* export* manufactured
        manufacturing mfg fabricac* fabrication *更新* saved chang* gewijzigd bijgewerkt zmien* обнов*
        last_revis* *sync synced upload* download* logged datenstand retrieved scraped saisi submi* muokat*
        tallenn* digitad* last ultim* letzt* dernier* laatst* senast* *anderung* alterac* guncelle* измен*
        *수정* *修改*""",
    "other_date": "publi* stand end ending fin bis to until hasta",
    "population": "pop popul* poblac* popol* *bevolk* einwohner* *habitant* eligible* platea",
    "storage": "storage stockage almacen* armazen* lager* fridge* cold_chain",
    "region": """reg dep uf einrichtung* zarizeni* region* regiao provin* state estado district* distrit*
        county departe* departa* municip* comun* commune canton* kanton* bundesland *kreis area zone zona dhb
        site* facility clinic* hospital* cent* location* orgunit* jurisdiction* land kraj okres wojew* powiat
        lga ward wilaya prefect* gemeente город област* регион* *地区* *都道府県* *지역* oblast* city ville
        ciudad country pays pais name nom nombre nome bezirk* destin* recipient* org_unit organisation*
        organization* geo georegion territor* comunidad* ccaa town village parish governorate subcounty woreda
        borough hub store* depot* warehouse* pharmac* lieu standort zentrum place* misto miesto mkoa provider*
        etablissement* establecimiento* almacen*""",
    "compass": "north* south* east* west* central coast* nord sud est ouest norte sur este oeste sul leste",
    "season": "season* saison* temporada* stagione seizoen campaign* campagne campan* round ronda fy",
    "measure": """transact* movement* mouvement* movim* bewegung* buchung* operat* operac* indicat* indicad*
        indikator* metric* measure* variable* dataelement* data_element level niveau nivel ebene vorgang
        causale action event dimension breakdown freq* granularity period_type version scenario""",
    "edition": "version versions versao versione revision revisao rev edition",
    "age": "age ages aged alter* edad* idade eta years ans anos jahre",
    "lot": "lot lote lotto batch charge",
    "part": """of_which thereof incl including included dos_quais das_quais de_las_cuales dont davon darunter
        di_cui de_los_cuales waarvan из_них うち* 其中*""",
    "sort": "type typ tipo kind categor* kategor* art jenis status statut stato* tipologia тип вид",
    "source": "source donor* funder* origin* fuente fonte bailleur* quelle mechanism* channel",
    "sender": "from source origin* origen sender von absender expediteur provenance remitente mittente",
    "sex": "sex sexe sexo sesso gender genre genero geschlecht",
    "sexes": """f m female* male* women men w femme* homme* mujer* hombre* femin* mascul* weiblich mannlich
        other unknown""",
    "child": "paediat* pediat* padiat* child* kid* kinder* enfant* infant* junior adult* bivalent* omicron",
    "kind_of_place": """district distrito distretto region regiao regione province provincia county state
        departement departamento municipality municipio commune canton zone zona lga health sanitaire
        sanitario sanitaria of de du do da di""",
    "store": "store* depot* warehouse* hub almacen*",
    "central_store": """central_store* central_depot central_warehouse central_medical_store* national_store*
        national_depot provincial_store* provincial_depot depot_central magasin_central almacen_central
        deposito_central armazem_central""",
    "opening": "opening initial* inicial* debut beginning start",
    "axis": "label axis aligned",
    "not": "not non no n nein nicht nao false faux 0 part*",
    "calendar": "bs b_s bikram nepali ec e_c ethiopian hijri shamsi jalali persian",
    "sunday_week": "mmwr cdc",
    "epi": "epi epiweek epidemiolog*",
    "filler": """the for and last past far hand new net each with des del das dos der die und con por para par
        per pro covid* corona* actual nouvelles nuevas reported""",
    "per": "per pro par por je na",
    "first": """first* 1st 1re 1ere 1er d1 dose1 dosis1 erst* premier* primer* primeir* prima eerste 1a *1回*
        1차 single unica""",
    "booster": "booster* third 3rd 3e 3a d3 dose3 dosis3 fourth 4th rappel* refuerzo* reforco* auffrisch*",
    "vaccine": """vaccine vaccines antigen* imunizante* biologico* vaccin vaccins vaccino vaccini vacuna*
        vacina vacinas vakcin* vaksin* *impfstoff* szczepionk* preparat* rokote* oltoanyag asi latka
        imunobiolog* product* produkt* produit* produto* prodott* brand* marca marque вакцин* εμβολιο חיסון
        *لقاح* *疫苗* *ワクチン* *백신* *วัคซีน* *製品* *品名* *製剤* *产品* *제품*""",
    "maker": """manufacturer* maker supplier* hersteller* lieferant* fabri* fournisseur* forn fornitore
        laborator* proveedor* fornecedor* leverancier* producent* producer vyrobc* dodavatel* valmistaja
        gyarto производител* виробник *製造元* *メーカー*""",
    "group": "group* grupo* gruppe* gruppo cohort* fascia tranche",
    "remark": """note* comment* remark* bemerk* anmerk* kommentar* observ* remarque* opmerk* poznamk* uwagi
        nota* description details narrative""",
    "total": """numtotal total totals totale totali totales totaux totaal totalt totais subtotal* subtotaal
        gesamt* insgesamt *summe sum suma summa somme celkem celkom spolu razem ogolem lacznie yhteensa
        osszesen toplam ukupno skupaj kokku kopa viso ialt итого всего разом всього усього общо συνολο
        *المجموع* *合計* *合计* *总计* *總計* *小計* 計 합계 총계 소계 รวม""",
    "average": """average avg rolling smoothed mean moyenne durchschnitt* mittelwert promedio gemiddeld*
        prumer srednia 7_day* 7day*""",
    "all": """all both ambos beide alle tous toutes tout todos todas tutti tutte ensemble overall wszystkie
        kaikki все""",
    "nation": """national nationale nacional nazionale nationwide countrywide country pays pais bundesweit
        landesweit landelijk riket koko_maa nasional 全国 全國 전국 world european_union""",
    "scale": """thousand* million* mio tsd tausend* milliers miles millones migliaia milioni milhares milhoes
        lakh* crore* 000s x1000 tis tys тыс* млн""",
    "weekly": "weekly wochentlich* hebdo* semanal* settimanal* wekelijks* tydenni tygodniow* per_week",
    "monthly": "monthly monatlich* mensuel* mensual* mensil* mensal* maandelijks*",
    "this_year": "ytd year_to_date",
    "ending": "end ending ended fin fine ende bis hasta",
    "second": "second* 2nd 2e 2eme d2 dose2 dosis2 zweit* deuxieme segund* tweede druh* drug* 2a *2回* 2차",
    "daily": "daily taglich* quotidien* diari* giornalier* dagelijks* denni dzienn* per_day",
}
# The names that one product goes by.
PRODUCTS = (
    "*pfizer* *biontech* comirnaty bnt* tozinameran *ファイザー* *화이자* *辉瑞* пфайзер",
    "*moderna* spikevax mrna1273 *モデルナ* *모더나* модерна",
    "astra* *zeneca* vaxzevria covishield az azd1222 chadox* oxford *アストラゼネカ* *아스트라* астра*",
    "*janssen* *johnson* jcovden jnj jj j_j ad26* *얀센*",
    "*novavax* nuvaxovid covovax",
    "sputnik_light",
    "sputnik* gamaleya спутник",
    "sinovac coronavac butantan",
    "sinopharm bbibp*",
    "cansino* convidecia",
    "covaxin bharat",
    "jynneos imvanex imvamune mva_bn",
    *("sanofi vidprevtyn", "valneva", "curevac", "abdala", "euvichol*", "shanchol", "gardasil", "cervarix"),
)
_SINGLE_DOSE = ("Janssen", "CanSino", "Sputnik Light")
SUPPLIED = ("delivered", "sent", "allocated", "received")


@cache
def _stems(*meanings: str) -> re.Pattern[str]:
    """Quickly rules out text that has none of these meanings."""
    stems = {folded(term.strip("*"))[:3] for meaning in meanings for term in _MEANINGS[meaning].split()}
    return re.compile("|".join(map(re.escape, sorted(stems))))


def says(text: str, *meanings: str) -> bool:
    """Whether the text has a word with any of these meanings."""
    return any(has_term(text, _MEANINGS[meaning]) for meaning in meanings)


@lru_cache(maxsize=4096)
def meanings_of(text: str) -> frozenset[str]:
    return frozenset(meaning for meaning in _MEANINGS if says(text, meaning))


def product_of(text: str) -> int | None:
    """The place in `PRODUCTS` of the product that the text names."""
    both = f"{text} {text.lower()}"  # BioNTech is one word, and dosesPfizer two
    return next((place for place, terms in enumerate(PRODUCTS) if has_term(both, terms)), None)


def is_product(text: str) -> bool:
    """A known one, or a name that is made like one: “Alfavax”, “Vaccine A”."""
    lettered = re.fullmatch(r"\w+ \w{1,2}", text) and says(text, "vaccine")
    coined = any(re.fullmatch(r"(?!covax).{2,}va[cx]x?", word) for word in words(text))
    return bool(lettered) or coined or product_of(text) is not None


def is_single_dose(name: str) -> bool:
    return product_of(name) in map(product_of, _SINGLE_DOSE)


def is_total(label: str) -> bool:
    """“Total”, “Grand total”, “Pfizer total”, “All regions”: not a sentence that has such a word."""
    if not _stems("total", "average", "all").search(folded(label)):
        return False  # a column may have 100,000 different labels
    parts = words(label)
    if not 0 < len(parts) <= 4:
        return False
    return says(f"{parts[0]} {parts[-1]}", "total", "average") or (
        says(parts[0], "all")
        and (len(parts) == 1 or says(parts[-1], "vaccine", "maker", "region", "group", "dose", "age"))
    )
