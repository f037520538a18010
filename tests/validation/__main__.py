"""``python -m tests.validation`` remakes the table and the plots of docs/validation.md."""

from tests.shared import use_shared_data
from tests.validation import measure, page, pictures

use_shared_data()
print(page.write(figure for part in measure.PARTS for figure in part()))
pictures.save_all(page.PAGE.parent / "images")
