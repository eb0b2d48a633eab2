#ifndef CSR_CUT_WORDS_H
#define CSR_CUT_WORDS_H

#include "cutter.h"

Cut cut_words;

#endif
