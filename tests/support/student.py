"""What a student does to a lesson's cards and explorers."""

import re

from playwright.sync_api import expect

PICTURES = "card => [...card.querySelectorAll('.ll-pictures')].map(each => each.innerHTML).join()"


def answer(card, question, indices):
    if question.is_typed:
        card.get_by_role("textbox").fill(question.choices[indices[0]].text.split("±")[0])
        expect(card.locator(".ll-reading math")).to_be_visible()
    elif question.kind == "several":
        for index, box in enumerate(card.get_by_role("checkbox").all()):
            box.set_checked(index in indices)
    else:
        card.get_by_role("radio").nth(indices[0]).check()
    card.get_by_role("button", name="Check").click()


def words_of(markdown):
    """The longest run of plain words, which the page must show just as it is."""
    runs = re.split(r"\$\$?[^$]+\$\$?|[*`|]|\n\n", markdown)
    return " ".join(max(runs, key=len).split())


def work_through(lab, question):
    card = lab.notebook.locator(f'[data-question="{question.id}"]')
    said, explanation = card.locator(".ll-said"), card.locator(".ll-explanation")
    expect(card.locator(".ll-plate svg")).to_have_count(int(bool(question.plate)))
    wrong = next(i for i in range(len(question.choices)) if i not in question.key)

    answer(card, question, [wrong])
    expect(said).to_contain_text("Not yet")
    expect(said).to_contain_text(words_of(question.choices[wrong].feedback))
    is_drawn = bool(question.choices[wrong].claim) or question.kind == "solution"
    expect(said.locator("svg")).to_have_count(int(is_drawn))
    expect(explanation).to_be_hidden()
    lab.assert_clean()

    answer(card, question, question.key)
    expect(said).to_contain_text("✓ Right")
    expect(said).to_contain_text(words_of(question.choices[question.key[0]].feedback))
    expect(explanation).to_be_visible()
    expect(explanation).to_contain_text(words_of(question.explanation))


def move_each_control(lab, explorer):
    """Returns how many controls were moved."""
    controls = (
        explorer.locator("input[type=range], input[type=checkbox]").filter(visible=True).all()
    )
    for control in controls:
        before = explorer.evaluate(PICTURES)
        control.press("ArrowRight" if control.get_attribute("type") == "range" else "Space")
        changed = f"([card, before]) => ({PICTURES})(card) !== before"
        lab.page.wait_for_function(changed, arg=[explorer.element_handle(), before])
    return len(controls)
