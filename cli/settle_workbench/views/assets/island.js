// An element that Vue redraws by itself. Without one, any change redraws the whole page.
export default {
  props: ["as"],
  render() {
    return Vue.h(this.as, this.$slots.default?.());
  },
};
