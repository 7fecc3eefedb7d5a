#include "live.h"

live_outcome live_run(const example *program, example_frame frame, limn_error *error) {
    (void)program;
    (void)frame;
    *error = (limn_error){.status = LIMN_ERROR_UNSUPPORTED,
                          .message = "built without SDL2; run 'make viewer examples' to get a window"};
    return LIVE_NO_WINDOW;
}
