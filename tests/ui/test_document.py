from tests.samples import sample_data
from vaxgui.ui.document import Document


def test_an_edit_is_one_labelled_step_that_leaves_the_old_data_alone(qtbot):
    document = Document(sample_data())
    before = document.data
    with qtbot.waitSignal(document.changed):
        document.edit("Change population", lambda data: data.update(population=5))
    assert (document.scenario.population, before["population"]) == (5, 34100)
    assert document.undo_stack.undoText() == "Change population"
    document.undo_stack.undo()
    assert document.scenario.population == 34100


def test_a_wrong_value_is_kept_and_reported():
    document = Document(sample_data())
    document.edit("Change population", lambda data: data.update(population="many"))
    assert document.scenario is None
    assert document.data["population"] == "many"
    assert [problem.path for problem in document.problems] == [("population",)]


def test_an_edit_that_changes_nothing_is_no_step():
    document = Document(sample_data())
    document.edit("Change population", lambda data: data.update(population=34100))
    assert document.undo_stack.count() == 0


def test_a_loaded_scenario_is_unmodified_even_after_one_that_was_never_saved():
    document = Document(sample_data())
    document.undo_stack.resetClean()
    document.load(sample_data())
    assert not document.modified
