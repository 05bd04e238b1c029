from bot.commands.base.pager import Pager


def test_a_page_beyond_the_end_is_the_last_one():
    pager = Pager(asked=9, size=2).within(5)
    assert pager.cut("abcde") == "e"
    assert not pager.has_more(5)
    assert Pager(asked=3, size=2).within(0).page == 0


def test_with_no_page_named_the_first_is_shown():
    pager = Pager(asked=None, size=2).within(5)
    assert pager.cut("abcde") == "ab"
    assert pager.has_more(5)
