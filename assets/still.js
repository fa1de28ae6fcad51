// Draws the HTML that server/encoding.py sends as one component, and the fold of components/settings_panel.py.
(() => {
  const drawn = (part) => {
    if (!part?.type) return part;
    const { children, ...attributes } = part.props;
    return React.createElement(part.type.toLowerCase(), attributes, ...[children].flat(Infinity).map(drawn));
  };
  // Dash keeps `seen`, so that it hands over the children as they are by then, and not as they were laid out.
  const Folded = ({ label, seen, children, setProps }) => {
    const onToggle = () => setProps({ seen: true });
    return React.createElement("details", { onToggle }, React.createElement("summary", {}, label), seen && children);
  };
  window.gaitcore_parts = { Still: ({ tree }) => drawn(tree), Folded };
})();
