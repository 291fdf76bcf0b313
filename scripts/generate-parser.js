export async function generateParser() {}
