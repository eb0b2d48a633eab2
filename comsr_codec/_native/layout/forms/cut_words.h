#pragma once

#include "cutter.h"

Cut cut_words;
