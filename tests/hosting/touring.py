"""Use every page as a browser would, with no browser, and note each request so that someone else can repeat it."""

import json
import re
from dataclasses import dataclass

CALLBACKS = "/_dash-update-component"
ROUTER = ".._pages_content.children..._pages_store.data.."
ID = re.compile(r"\b[0-9a-f]{16}\b")
_TEXT_FIELDS = ("TextInput", "Textarea", "Autocomplete")


@dataclass(frozen=True)
class Call:
    """`policy` is that of the callback, page or route. `body` is JSON."""

    name: str
    policy: object
    method: str
    url: str
    body: str | None = None

    def send(self, client):
        return client.open(self.url, method=self.method, data=self.body, content_type="application/json", buffered=True)

    def edited(self, pattern, replacement):
        url, body = (text and re.sub(pattern, replacement, text) for text in (self.url, self.body))
        return Call(self.name, self.policy, self.method, url, body)


def server_callbacks(app):
    """By Dash's key. Those that run in the browser, and the router, are left out."""
    return {key: each for key, each in app.callback_map.items() if "callback" in each and key != ROUTER}


def page_call(page, path, query=""):
    inputs = [
        {"id": "_pages_location", "property": name, "value": x} for name, x in (("pathname", path), ("search", query))
    ]
    outputs = [{"id": "_pages_content", "property": "children"}, {"id": "_pages_store", "property": "data"}]
    body = {"output": ROUTER, "outputs": outputs, "inputs": inputs, "changedPropIds": ["_pages_location.pathname"]}
    return Call(f"page {page.path}", page.needs, "POST", CALLBACKS, json.dumps(body))


class Screen:
    """The components that a page has shown so far. Closed dialogs stay, so that their buttons get pressed too."""

    def __init__(self):
        self.components = {}

    def take(self, tree):
        if isinstance(tree, list):
            for each in tree:
                self.take(each)
        elif isinstance(tree, dict):
            if "namespace" in tree and "id" in (props := tree["props"]):
                # Something is typed into each empty field, so that a form gets past its checks.
                if tree["type"] in _TEXT_FIELDS and not props.get("value"):
                    is_date = props.get("inputProps", {}).get("type") == "date"
                    props = props | {"value": "2024-05-06" if is_date else "typed"}
                self.components[_text(props["id"])] = dict(props)
            self.take(list(tree.values()))

    def update(self, answer):
        self.take(answer)
        for changes in (answer.get("response", {}), answer.get("sideUpdate", {})):
            for key, props in changes.items():
                self.components.get(key, {}).update(props)

    def compose_views(self, app):
        """What `composeView` of `assets/view.js` does before any control is touched."""
        for each in app._callback_list:
            if (each.get("clientside_function") or {}).get("function_name") == "composeView":
                described = self.components.get(each["inputs"][-1]["id"])
                if described:
                    view = self.components[each["output"].removesuffix(".data")]
                    view["data"] = {"recording": described["data"]["recording"]}

    def calls(self, key, callback):
        """One for each kind of button that fires the callback, and one for its other inputs together."""
        inputs = [(_parsed(each["id"]), each["property"]) for each in callback["inputs"]]
        if all(_is_many(pattern) or self._matching(pattern) for pattern, _ in inputs):
            for pattern, prop in inputs:
                for found in self._matching(pattern):
                    kind = (ID.sub("", _text(found["id"])), prop) if prop.startswith("n_") else None
                    yield (key, kind), lambda found=found, prop=prop: self.call(key, callback, found["id"], prop)

    def call(self, key, callback, trigger, fired):
        def filled(pattern, prop, with_value=True):
            def entry(props):
                is_pressed = props["id"] == trigger and prop == fired and prop.startswith("n_")
                value = {"value": 1 if is_pressed else props.get(prop)} if with_value else {}
                return {"id": props["id"], "property": prop, **value}

            bound = _bound(pattern, trigger)
            found = self._matching(bound)
            return [entry(each) for each in found] if _is_many(pattern) else entry(found[0] if found else {"id": bound})

        declared = callback["output"]
        outputs = [
            filled(_parsed(each.component_id_str()), each.component_property, False)
            for each in (declared if isinstance(declared, list | tuple) else [declared])
        ]
        body = {
            "output": key,
            "outputs": outputs if key.startswith("..") or not outputs else outputs[0],
            "changedPropIds": [f"{_text(trigger)}.{fired}"],
        }
        for part in ("inputs", "state"):
            body[part] = [filled(_parsed(each["id"]), each["property"]) for each in callback[part]]
        handler = callback["callback"]
        name = f"{handler.__module__}.{handler.__name__} by {_text(trigger)}"
        return Call(name, getattr(handler, "policy", None), "POST", CALLBACKS, json.dumps(body))

    def _matching(self, pattern):
        if isinstance(pattern, str):
            return [self.components[pattern]] if pattern in self.components else []
        return [
            props
            for props in self.components.values()
            if isinstance(props["id"], dict)
            and props["id"].keys() == pattern.keys()
            and all(isinstance(wanted, list) or props["id"][name] == wanted for name, wanted in pattern.items())
        ]


def use_page(app, client, opening, screen):
    """Open a page, and fire every callback that it or its dialogs can. Yields each call and its answer."""
    done, answer = set(), opening.send(client)
    screen.take(client.get("/_dash-layout").json)
    screen.update(answer.json)
    screen.compose_views(app)
    yield opening, answer
    while True:
        offered = (each for key, callback in server_callbacks(app).items() for each in screen.calls(key, callback))
        # Drawing comes before pressing, and the latest button before the others, while its dialog is still open.
        fresh = [(kind, make) for kind, make in offered if kind not in done]
        if not fresh:
            return
        order = {ID.sub("", key): at for at, key in enumerate(screen.components)}
        kind, make = max(fresh, key=lambda each: order[each[0][1][0]] if each[0][1] else len(order))
        done.add(kind)
        call = make()
        answer = call.send(client)
        if answer.status_code == 200:
            screen.update(answer.json)
        yield call, answer


def blind_call(key, callback, any_id, screens):
    """For a callback that no page reached: its first input fires, with `any_id` for each wildcard."""
    first, screen = callback["inputs"][0], Screen()
    screen.components = {name: props for each in screens for name, props in each.components.items()}
    trigger = _parsed(first["id"])
    if isinstance(trigger, dict):
        trigger = {name: any_id if isinstance(value, list) else value for name, value in trigger.items()}
    screen.components[_text(trigger)] = {"id": trigger}
    return screen.call(key, callback, trigger, first["property"])


def _text(component_id):
    is_plain = isinstance(component_id, str)
    return component_id if is_plain else json.dumps(component_id, sort_keys=True, separators=(",", ":"))


def _parsed(text):
    return json.loads(text) if text.startswith("{") else text


def _is_many(pattern):
    return isinstance(pattern, dict) and any(value in (["ALL"], ["ALLSMALLER"]) for value in pattern.values())


def _bound(pattern, trigger):
    if isinstance(pattern, str) or isinstance(trigger, str):
        return pattern
    return {name: trigger.get(name, "") if value == ["MATCH"] else value for name, value in pattern.items()}
