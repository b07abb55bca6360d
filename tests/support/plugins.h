/* A plug-in of each form, written against the public interface alone. They suit a few voids. */
#ifndef SUPPORT_PLUGINS_H
#define SUPPORT_PLUGINS_H

#include "sparsepack/optimizer.h"

extern const spk_optimizer penalty_plugin, constrained_plugin, exact_penalty_plugin;

#endif
