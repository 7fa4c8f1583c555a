/* Qt links to the ICU that comes with Windows 10, which Wine 8 lacks, for legacy text encodings alone.
   This stand-in knows no encoding. Qt has its own UTF-8 and UTF-16, and calls the rest only once a
   converter is open. */
#include <stdlib.h>

#define FILE_ACCESS_ERROR 4
#define NEVER_CALLED(name) __declspec(dllexport) void name(void) { abort(); }

__declspec(dllexport) void *ucnv_open(const char *name, int *status) {
    *status = FILE_ACCESS_ERROR;
    return NULL;
}
__declspec(dllexport) void ucnv_close(void *converter) {}
__declspec(dllexport) int ucnv_countAvailable(void) { return 0; }

NEVER_CALLED(UCNV_FROM_U_CALLBACK_SUBSTITUTE)
NEVER_CALLED(UCNV_TO_U_CALLBACK_SUBSTITUTE)
NEVER_CALLED(ucnv_cbFromUWriteUChars)
NEVER_CALLED(ucnv_cbToUWriteUChars)
NEVER_CALLED(ucnv_fromUCountPending)
NEVER_CALLED(ucnv_fromUnicode)
NEVER_CALLED(ucnv_getAvailableName)
NEVER_CALLED(ucnv_getFromUCallBack)
NEVER_CALLED(ucnv_getMaxCharSize)
NEVER_CALLED(ucnv_getName)
NEVER_CALLED(ucnv_getStandardName)
NEVER_CALLED(ucnv_getToUCallBack)
NEVER_CALLED(ucnv_reset)
NEVER_CALLED(ucnv_setFromUCallBack)
NEVER_CALLED(ucnv_setToUCallBack)
NEVER_CALLED(ucnv_toUCountPending)
NEVER_CALLED(ucnv_toUnicode)
