from zoomlab.ui.picker import Field, Item, Listing


def test_editing_a_field():
    field = Field("selected")
    field.type("my photo\n")
    for chord in ("ctrl+backspace", "home", "delete", "right"):
        assert field.press(chord)
    field.type("é")
    assert (field.text, field.caret) == ("yé ", 2)
    assert not field.press("enter")


def test_the_arrows_skip_headings_and_stop_at_the_ends():
    listing, seen = Listing(), []
    listing.show([Item("A", is_heading=True), Item("a"), Item("B", "", True), Item("b")], 1)
    for chord in ("down", "down", "up", "up"):
        listing.press(chord)
        seen.append(listing.index)
    assert seen == [3, 3, 1, 1]
