; The setup speaks Windows's language if it is one of these, and otherwise the first.
!macro Speak LANGUAGE IS_OPEN OLD_WINDOWS NOT_REMOVED NOT_WRITABLE SUMMARY DOCUMENT
  !insertmacro MUI_LANGUAGE "${LANGUAGE}"
  LangString IsOpen 0 "${IS_OPEN}"
  LangString OldWindows 0 "${OLD_WINDOWS}"
  LangString NotRemoved 0 "${NOT_REMOVED}"
  LangString NotWritable 0 "${NOT_WRITABLE}"
  LangString Summary 0 "${SUMMARY}"
  LangString Document 0 "${DOCUMENT}"
!macroend

!insertmacro Speak "English" \
  "vaxgui is open. Save your work, close it, and choose Retry." \
  "vaxgui needs 64-bit Windows 10 or later." \
  "The version in $1 could not be removed. Uninstall it, then try again." \
  "You cannot write to $INSTDIR. Run the setup again and choose another folder." \
  "${ENGLISH_SUMMARY}" \
  "${DOCUMENT_NAME}"

!insertmacro Speak "French" \
  "vaxgui est ouvert. Enregistrez votre travail, fermez-le, puis réessayez." \
  "vaxgui nécessite Windows 10 ou une version ultérieure, en 64 bits." \
  "La version installée dans $1 n’a pas pu être supprimée. Désinstallez-la, puis réessayez." \
  "Vous ne pouvez pas écrire dans $INSTDIR. Relancez l’installation et choisissez un autre dossier." \
  "Planifier une campagne de vaccination à deux doses quand l’offre et la demande sont incertaines" \
  "Scénario de campagne de vaccination"

!insertmacro Speak "Spanish" \
  "vaxgui está abierto. Guarde su trabajo, ciérrelo y elija Reintentar." \
  "vaxgui necesita Windows 10 o posterior, de 64 bits." \
  "No se pudo quitar la versión de $1. Desinstálela y vuelva a intentarlo." \
  "No puede escribir en $INSTDIR. Vuelva a ejecutar el instalador y elija otra carpeta." \
  "Planificar una campaña de vacunación de dos dosis con suministro y demanda inciertos" \
  "Escenario de campaña de vacunación"

!insertmacro Speak "Portuguese" \
  "O vaxgui está aberto. Guarde o seu trabalho, feche-o e tente novamente." \
  "O vaxgui requer o Windows 10 ou posterior, de 64 bits." \
  "Não foi possível remover a versão em $1. Desinstale-a e tente novamente." \
  "Não pode escrever em $INSTDIR. Volte a executar o instalador e escolha outra pasta." \
  "Planear uma campanha de vacinação de duas doses com oferta e procura incertas" \
  "Cenário de campanha de vacinação"
