"""The panel's tree, whose rows know their faces."""

from __future__ import annotations

from html import escape
from typing import Any

from .library import icon
from .qt import QtCore, QtGui, QtWidgets
from .rows import AT_FIRST_CLOSED, Deferred, Row

# A longer section starts closed, for Qt measures every open row at each change of size. A longer list gets its rows
# only when it is opened.
_MOST_OPEN = 200


class _Wrapping(QtWidgets.QStyledItemDelegate):
    """A tree wraps its text only if a row is told how wide it will be."""

    def sizeHint(self, option: Any, index: Any) -> Any:
        tree, narrowed = self.parent(), QtWidgets.QStyleOptionViewItem(option)
        width, ancestor = tree.viewport().width(), index
        while ancestor.isValid():
            width, ancestor = width - tree.indentation(), ancestor.parent()
        narrowed.rect = QtCore.QRect(0, 0, max(width, 1), tree.height())
        return super().sizeHint(narrowed, index) + QtCore.QSize(0, 3)


class Tree(QtWidgets.QTreeWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setHeaderHidden(True)
        self.setWordWrap(True)
        self.setItemDelegate(_Wrapping(self))
        self.setIndentation(14)
        self.setVerticalScrollMode(QtWidgets.QAbstractItemView.ScrollPerPixel)
        self.setSelectionMode(QtWidgets.QAbstractItemView.ExtendedSelection)
        self._rows: list[Row] = []
        self._icons: dict[object, Any] = {}
        self._is_open: dict[str, bool] = {}
        self.itemExpanded.connect(self._add_children)
        self.itemExpanded.connect(self._remember)
        self.itemCollapsed.connect(self._remember)

    def fill(self, sections: dict[str, list[Row] | Deferred]) -> None:
        """Keeps the place, and the sections that the user has opened or closed."""
        place = self.verticalScrollBar().value()
        was_blocked = self.blockSignals(True)
        self.clear()
        self._rows = []
        for title, rows in sections.items():
            if rows:
                is_usually_open = title not in AT_FIRST_CLOSED and (len(rows) <= _MOST_OPEN or title == "Features")
                heading = self._add(self, Row(title, children=rows, is_open=self._is_open.get(title, is_usually_open)))
                heading.setText(0, f"{title} ({len(rows)})")
                font = heading.font(0)
                font.setBold(True)
                heading.setFont(0, font)
        self.blockSignals(was_blocked)
        self.verticalScrollBar().setValue(place)

    def chosen(self) -> list[Row]:
        return [self._row(item) for item in self.selectedItems()]

    def resizeEvent(self, event: Any) -> None:
        # Qt works out a row's height only once.
        super().resizeEvent(event)
        self.scheduleDelayedItemsLayout()

    def _remember(self, item: Any) -> None:
        if item.parent() is None:
            self._is_open[self._row(item).text] = item.isExpanded()

    def _row(self, item: Any) -> Row:
        return self._rows[int(item.data(0, QtCore.Qt.UserRole))]

    def _add(self, parent: Any, row: Row) -> Any:
        item = QtWidgets.QTreeWidgetItem(parent, [row.text])
        item.setData(0, QtCore.Qt.UserRole, len(self._rows))
        item.setToolTip(0, f"<p>{escape(row.text)}</p>")
        self._rows.append(row)
        if row.constraint or row.colour:
            item.setIcon(0, self._icon(row.constraint.type if row.constraint else row.colour))
        if row.is_open or len(row.children) <= _MOST_OPEN:
            self._add_children(item)
        else:
            item.setChildIndicatorPolicy(QtWidgets.QTreeWidgetItem.ShowIndicator)
        item.setExpanded(row.is_open)
        return item

    def _add_children(self, item: Any) -> None:
        if item.childCount() == 0:
            for child in self._row(item).children:
                self._add(item, child)

    def _icon(self, source: Any) -> Any:
        if source not in self._icons:
            if isinstance(source, str):
                self._icons[source] = QtGui.QIcon(icon(source))
            else:
                swatch = QtGui.QPixmap(12, 12)
                swatch.fill(QtGui.QColor(*source))
                self._icons[source] = QtGui.QIcon(swatch)
        return self._icons[source]
