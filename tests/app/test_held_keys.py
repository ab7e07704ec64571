"""Keys that repeat: because they are held, or because a slow frame hid their release."""

import pygame


def down(key):
    return pygame.event.Event(pygame.KEYDOWN, key=key, scancode=7, mod=0, unicode="")


def up(key):
    return pygame.event.Event(pygame.KEYUP, key=key, scancode=7, mod=0, unicode="")


def test_holding_the_tours_key_does_not_end_the_tour(app):
    for event in (down, down, down, up):
        app.handle([event(pygame.K_F2)])
    assert app.state.view.figure.caption


def test_a_tap_before_a_slow_frame_counts_once(app):
    app.handle([down(pygame.K_a)])
    app.handle([*[down(pygame.K_a)] * 5, up(pygame.K_a)])
    app.settle()
    assert app.state.camera.goal_angles == (15, 0)


def test_a_held_key_repeats_and_quick_taps_all_count(app):
    for event in (down, down, down, up):
        app.handle([event(pygame.K_a)])
    app.handle([down(pygame.K_a), up(pygame.K_a)] * 2)
    app.settle()
    assert app.state.camera.goal_angles == (75, 0)


def test_a_held_digit_is_one_vote_in_the_blind_test(app):
    app.press("1 7 shift+b enter")
    for _ in range(3):
        app.tick(1)
        app.settle()
        app.handle([down(pygame.K_1)])
    assert len(app.viewer.stack.dialog._test.votes) == 1
