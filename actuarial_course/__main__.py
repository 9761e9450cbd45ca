"""`python -m actuarial_course` is the `actuarial-course` command."""

from actuarial_course.cli import app

if __name__ == "__main__":
    app(prog_name="actuarial-course")
