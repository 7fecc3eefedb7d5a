// The pointer: drags, the wheel, and picking.
#include "viewer/viewer.h"

#include <math.h>

static const double CLICK_SLACK = 3;  // pixels that a click may move
static const double DIVIDER_GRIP = 8; // pixels to each side

static view_point in_view(const viewer *v, window_point point) {
    const double half = v->size.height / 2.0;
    return (view_point){(point.x - v->size.width / 2.0) / half, (half - point.y) / half};
}

static bool is_on_timeline(const viewer *v) {
    const limn_rect line = playback_timeline(v);
    return line.width > 0 && !v->bare && v->pointer.y >= line.y;
}

static void press(viewer *v, const limn_event *event) {
    v->pressed_at = v->pointer;
    v->dragged = false;
    v->dragged_light = v->light_handles && !v->bare ? light_handle_at(v, v->pointer) : 0;
    if (event->button != LIMN_BUTTON_LEFT || limn_window_key_held(v->window, LIMN_KEY_SHIFT)) {
        v->drag = DRAG_PAN;
    } else if (is_on_timeline(v)) {
        v->drag = DRAG_TIME;
        playback_scrub(v, v->pointer);
    } else if (v->dragged_light != 0) {
        v->drag = DRAG_LIGHT;
    } else if (v->split && fabs(v->pointer.x - v->divider * v->size.width) < DIVIDER_GRIP * v->size.scale) {
        v->drag = DRAG_DIVIDER;
    } else {
        v->drag = DRAG_ORBIT;
    }
}

static void drag(viewer *v, window_point from) {
    if (v->drag == DRAG_DIVIDER) {
        v->divider = fmin(fmax(v->pointer.x / v->size.width, 0), 1);
        v->overlay_changed = true;
        return;
    }
    if (v->drag == DRAG_TIME) {
        playback_scrub(v, v->pointer);
        return;
    }
    if (v->drag == DRAG_LIGHT) {
        light_handle_drag(v, v->dragged_light, v->pointer);
        return;
    }
    viewer_move_camera(v);
    if (v->drag == DRAG_PAN) {
        orbit_pan(&v->camera, in_view(v, from), in_view(v, v->pointer));
    } else if (v->arcball) {
        orbit_arcball(&v->camera, in_view(v, from), in_view(v, v->pointer));
    } else {
        orbit_turntable(&v->camera, in_view(v, from), in_view(v, v->pointer),
                        up_direction(v->plan.settings.up));
    }
}

void viewer_mouse(viewer *v, const limn_event *event) {
    const window_point from = v->dragged ? v->pointer : v->pressed_at;
    v->pointer = (window_point){event->x, event->y};
    v->overlay_changed |= v->magnifier;
    if (!v->planned) {
        return;
    }
    if (event->type == LIMN_EVENT_PRESS) {
        press(v, event);
    } else if (event->type == LIMN_EVENT_WHEEL) {
        viewer_move_camera(v);
        orbit_zoom(&v->camera, pow(0.87, event->wheel), in_view(v, v->pointer));
    } else if (event->type == LIMN_EVENT_RELEASE) {
        if (v->drag == DRAG_ORBIT && !v->dragged) {
            const limn_render_desc view = viewer_view(v);
            v->picks_pivot = event->clicks >= 2;
            refiner_ask_pick(v->rays, &view, v->pointer.x, v->pointer.y);
        }
        v->drag = DRAG_NONE;
    } else if (v->drag != DRAG_NONE) {
        v->dragged |= hypot(v->pointer.x - from.x, v->pointer.y - from.y) > CLICK_SLACK * v->size.scale;
        if (v->dragged) {
            drag(v, from);
        }
    }
}

// It goes to standard output too, where it can be copied from.
void viewer_receive_pick(viewer *v) {
    limn_pick pick;
    if (!refiner_take_pick(v->rays, &pick)) {
        return;
    }
    const limn_material *material = limn_scene_material(v->file->scene, pick.material);
    if (pick.node == 0) {
        viewer_notify(v, "Picked nothing");
    } else {
        viewer_notify(v, "Picked object %u '%.150s', material %u '%.150s', %s %u, at %.9g,%.9g,%.9g",
                      pick.node, pick.name, pick.material, material != NULL ? material->name : "",
                      pick.on_shape ? "face" : "triangle", pick.primitive, pick.position.x, pick.position.y,
                      pick.position.z);
    }
    print_safely(stdout, v->notice);
    (void)putchar('\n');
    (void)fflush(stdout);
    if (pick.node != 0 && v->picks_pivot) {
        v->picks_pivot = false;
        viewer_move_camera(v);
        orbit_set_pivot(&v->camera, pick.position);
    }
}
