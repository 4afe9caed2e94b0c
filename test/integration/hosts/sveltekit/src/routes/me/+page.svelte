<script>
  let { data } = $props();
</script>

<output>{data.name}</output>
