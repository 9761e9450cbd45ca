"""A stored exam

It uses each kind of exercise, and each way of drawing a number.
"""

from actuarial_course.exercises import Several, choice_exercise, function_exercise, number_exercise

FORMAT = 1


@number_exercise(
    title="Payments",
    statement="Discount <<amounts>>, due in 1, 2 and 3 years, at <<rate:.1%>>. They total <<total>>.",
    given={"amounts": Several(range(100, 900), 3), "rate": [0.02, 0.03, 0.04], "total": lambda amounts: sum(amounts)},
    mistakes={"That is not discounted.": lambda total: total},
    marks=4,
)
def present_value(amounts, rate):
    return sum(amount / (1 + rate) ** t for t, amount in enumerate(amounts, start=1))


@function_exercise(
    title="Discount", statement="Write `discount(rate)`.", trials={"rate": [k / 1000 for k in range(1, 200)]}, marks=2
)
def discount(rate):
    return rate / (1 + rate)


@choice_exercise(
    title="Age", statement="With age, a pension gets…", wrong={"dearer.": "No.", "no cheaper.": "It does."}
)
def older():
    return "cheaper."
