"""The names of months and weekdays. An abbreviation that is the beginning of a name is not listed.

The spellings are those of the Unicode CLDR, as Qt has them.
"""

# Twelve months for each language; a slash separates the forms of one month.
MONTHS = {
    "en": "january february march april may june july august september october november december",
    "de": "januar februar märz/maerz/mrz april mai juni juli august september oktober november dezember",
    "de_AT": "jänner februar märz april mai juni juli august september oktober november dezember",
    "fr": "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "es": (
        "enero febrero marzo abril mayo junio julio agosto septiembre/setiembre octubre noviembre diciembre"
    ),
    "pt": "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "it": ("gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre"),
    "nl": "januari februari maart/mrt april mei juni juli augustus september oktober november december",
    "ca": "gener febrer març abril maig juny juliol agost/ag setembre octubre novembre desembre",
    "ro": (
        "ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie/nov "
        "decembrie"
    ),
    "sv": "januari februari mars april maj juni juli augusti september oktober november december",
    "da": "januar februar marts april maj juni juli august september oktober november december",
    "nb": "januar februar mars april mai juni juli august september oktober november desember",
    "fi": (
        "tammikuu/tammikuuta helmikuu/helmikuuta maaliskuu/maaliskuuta huhtikuu/huhtikuuta "
        "toukokuu/toukokuuta kesäkuu/kesäkuuta heinäkuu/heinäkuuta elokuu/elokuuta syyskuu/syyskuuta "
        "lokakuu/lokakuuta marraskuu/marraskuuta joulukuu/joulukuuta"
    ),
    "is": "janúar febrúar mars apríl maí júní júlí ágúst september október nóvember desember",
    "et": "jaanuar veebruar märts aprill mai juuni juuli august september oktoober november detsember",
    "lv": (
        "janvāris februāris marts aprīlis maijs jūnijs jūlijs augusts septembris oktobris novembris decembris"
    ),
    "lt": (
        "sausis/sausio vasaris/vasario kovas/kovo balandis/balandžio gegužė/gegužės birželis/birželio"
        " liepa/liepos rugpjūtis/rugpjūčio rugsėjis/rugsėjo spalis/spalio lapkritis/lapkričio "
        "gruodis/gruodžio"
    ),
    "pl": (
        "styczeń/stycznia luty/lutego marzec/marca kwiecień/kwietnia maj/maja czerwiec/czerwca "
        "lipiec/lipca sierpień/sierpnia wrzesień/września październik/października listopad/listopada"
        " grudzień/grudnia"
    ),
    "cs": (
        "leden/ledna únor/února březen/března duben/dubna květen/května červen/června/čvn "
        "červenec/července/čvc srpen/srpna září říjen/října listopad/listopadu prosinec/prosince"
    ),
    "sk": (
        "január/januára február/februára marec/marca apríl/apríla máj/mája jún/júna júl/júla "
        "august/augusta september/septembra október/októbra november/novembra december/decembra"
    ),
    "sl": "januar februar marec april maj junij julij avgust september oktober november december",
    "hr": (
        "siječanj/siječnja veljača/veljače ožujak/ožujka travanj/travnja svibanj/svibnja "
        "lipanj/lipnja srpanj/srpnja kolovoz/kolovoza rujan/rujna listopad/listopada "
        "studeni/studenoga prosinac/prosinca"
    ),
    "sr_Latn": "januar februar mart april maj jun jul avgust septembar oktobar novembar decembar",
    "sr": "јануар фебруар март април мај јун јул август септембар октобар новембар децембар",
    "hu": (
        "január február március április május június július augusztus szeptember október november december"
    ),
    "tr": "ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık",
    "el": (
        "ιανουάριος/ιανουαρίου φεβρουάριος/φεβρουαρίου μάρτιος/μαρτίου απρίλιος/απριλίου μάιος/μαΐου "
        "ιούνιος/ιουνίου ιούλιος/ιουλίου αύγουστος/αυγούστου σεπτέμβριος/σεπτεμβρίου "
        "οκτώβριος/οκτωβρίου νοέμβριος/νοεμβρίου δεκέμβριος/δεκεμβρίου"
    ),
    "ru": (
        "январь/января февраль/февраля март/марта апрель/апреля май/мая июнь/июня июль/июля "
        "август/августа сентябрь/сентября октябрь/октября ноябрь/ноября декабрь/декабря"
    ),
    "uk": (
        "січень/січня лютий/лютого березень/березня квітень/квітня травень/травня червень/червня "
        "липень/липня серпень/серпня вересень/вересня жовтень/жовтня листопад/листопада "
        "грудень/грудня"
    ),
    "bg": "януари февруари март април май юни юли август септември октомври ноември декември",
    "mk": "јануари февруари март април мај јуни јули август септември октомври ноември декември",
    "sq": "janar shkurt mars prill maj qershor korrik gusht shtator tetor nëntor dhjetor",
    "id": "januari februari maret april mei juni juli agustus september oktober november desember",
    "ms": "januari februari mac april mei jun julai ogos september oktober november disember",
    "sw": "januari februari machi aprili mei juni julai agosti septemba oktoba novemba desemba",
    "fil": "enero pebrero marso abril mayo hunyo hulyo agosto setyembre oktubre nobyembre disyembre",
    "af": ("januarie februarie maart/mrt april mei junie julie augustus september oktober november desember"),
    "cy": "ionawr chwefror mawrth ebrill mai mehefin gorffennaf awst medi hydref tachwedd rhagfyr",
    "ga": "eanáir feabhra márta aibreán bealtaine meitheamh iúil lúnasa mfómh dfómh samhain nollaig",
    "he": "ינואר פברואר מרץ אפריל מאי יוני יולי אוגוסט ספטמבר אוקטובר נובמבר דצמבר",
    "ar": "يناير فبراير مارس أبريل مايو يونيو يوليو أغسطس سبتمبر أكتوبر نوفمبر ديسمبر",
    "hi": ("जनवरी/जन॰ फ़रवरी/फ़र॰ मार्च अप्रैल मई जून जुलाई/जुल॰ अगस्त/अग॰ सितंबर/सित॰ अक्टूबर/अक्टू॰ नवंबर/नव॰ दिसंबर/दिस॰"),
    "th": (
        "มกราคม/มค กุมภาพันธ์/กพ มีนาคม/มีค เมษายน/เมย พฤษภาคม/พค มิถุนายน/มิย กรกฎาคม/กค สิงหาคม/สค "
        "กันยายน/กย ตุลาคม/ตค พฤศจิกายน/พย ธันวาคม/ธค"
    ),
}
WEEKDAYS = """
    monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag freitag
    samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miércoles jueves
    viernes sábado domingo segunda terça quarta quinta sexta lunedì martedì mercoledì giovedì venerdì
    sabato domenica maandag dinsdag woensdag donderdag vrijdag zaterdag zondag dilluns dimarts dimecres
    dijous divendres dissabte diumenge luni marți miercuri joi vineri sâmbătă duminică måndag tisdag
    onsdag torsdag fredag lördag söndag mandag tirsdag lørdag søndag maanantaina tiistaina keskiviikkona
    torstaina perjantaina lauantaina sunnuntaina esmaspäev teisipäev kolmapäev neljapäev reede laupäev
    pühapäev pirmdiena otrdiena trešdiena ceturtdiena piektdiena sestdiena svētdiena pirmadienis
    antradienis trečiadienis ketvirtadienis penktadienis šeštadienis sekmadienis poniedziałek wtorek środa
    czwartek piątek sobota niedziela pondělí úterý středa čtvrtek pátek neděle pondelok utorok streda
    štvrtok piatok nedeľa ponedeljek torek sreda četrtek petek nedelja ponedjeljak utorak srijeda četvrtak
    petak subota nedjelja hétfő kedd szerda csütörtök péntek szombat vasárnap pazartesi salı çarşamba
    perşembe cuma cumartesi pazar δευτέρα τρίτη τετάρτη πέμπτη παρασκευή σάββατο κυριακή понедельник
    вторник среда четверг пятница суббота воскресенье понеділок вівторок середа четвер пʼятниця субота
    неділя понеделник сряда четвъртък петък събота неделя senin selasa rabu kamis jumat sabtu minggu
    الاثنين الثلاثاء الأربعاء الخميس الجمعة السبت الأحد
"""
